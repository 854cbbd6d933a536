#include "emit/bazel_package.h"

#include <fmt/core.h>

#include <algorithm>
#include <initializer_list>

#include "emit/bazel_hub.h"
#include "emit/starlark.h"

namespace stax {
namespace {

constexpr std::string_view kHead = R"(# Written by stax.

load("@rules_cc//cc:defs.bzl", "cc_library")
load("@rules_stax//bazel/private:link_only.bzl", "link_only")
)";

bool ends_with_any(std::string_view path, std::initializer_list<std::string_view> endings) {
  return std::ranges::any_of(endings, [&](std::string_view ending) { return path.ends_with(ending); });
}

bool is_cxx(std::string_view path) { return ends_with_any(path, {".cc", ".cpp", ".cxx", ".c++", ".C"}); }
bool is_compiled(std::string_view path) { return is_cxx(path) || ends_with_any(path, {".c", ".s", ".S"}); }
bool is_header(std::string_view path) {
  return ends_with_any(path, {".h", ".hh", ".hpp", ".hxx", ".h++", ".inc", ".inl", ".ipp", ".tcc", ".def"});
}

bool is_below_any(std::string_view path, const Strings& folders) {
  return std::ranges::any_of(folders, [&](const std::string& folder) {
    return folder == "." || folder.empty() || (path.starts_with(folder) && path.substr(folder.size()).starts_with('/'));
  });
}

Strings concatenated(Strings first, const Strings& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

Strings as_words(Strings texts) {
  for (std::string& text : texts) text = as_one_word(text);
  return texts;
}

Strings compile_options(const Target& target) {
  Strings options{"-w"};  // a package's warnings are not its consumer's to fix
  const std::string& year = target.standard;
  if (year.empty()) return options;
  // Compilers keep the name of a draft, and older ones know no other.
  if (std::ranges::any_of(target.sources, is_cxx)) {
    options.push_back("-std=gnu++" + (year == "23" ? "2b" : year == "26" ? "2c" : year));
  } else if (year == "11" || year == "17" || year == "23") {
    options.push_back("-std=gnu" + (year == "23" ? "2x" : year));
  }
  return options;
}

Strings link_options(const Target& target) {
  Strings options;
  for (const std::string& library : target.system_libraries) {
    options.push_back(as_one_word(library.starts_with('-') || library.starts_with('/') ? library : "-l" + library));
  }
  return options;
}

// A target with code is three rules: one that compiles with all that is private, one that keeps only its link side,
// and the one that consumers see. That hides private headers, defines and dependencies in every version of Bazel.
class BuildFileWriter {
 public:
  BuildFileWriter(const Blueprint& package, const BazelFiles& files, const std::string& hub)
      : package_(package), files_(files), hub_(hub) {}

  [[nodiscard]] std::string run(const Provision& provision) const {
    if (provision.kind != Provision::Kind::targets) throw undescribed();
    std::string build(kHead);
    for (const Target& target : provision.targets) build += rules_of(target);
    return build + StarlarkCall("filegroup", "files")
                       .list("srcs", labels_where([](const std::string&) { return true; }))
                       .list("visibility", {"//visibility:public"})
                       .str();
  }

 private:
  [[nodiscard]] std::string rules_of(const Target& target) const {
    std::string rules;
    Strings deps = labels_of(target.links, &Visibility::consumers);
    if (!target.sources.empty() || !target.library.empty()) {
      // No described target has a '/' in its name.
      const std::string code = "code/" + target.name;
      const std::string link = "link/" + target.name;
      rules += (target.library.empty() ? compiled(code, target) : prebuilt(code, target))
                   .list("deps", labels_of(target.links, &Visibility::self))
                   .enable("linkstatic")
                   .str();
      rules += StarlarkCall("link_only", link).text("library", ':' + code).str();
      deps.insert(deps.begin(), ':' + link);
    }
    const auto is_public = [&](const std::string& path) { return is_below_any(path, target.includes); };
    return rules + StarlarkCall("cc_library", target.name)
                       .list("hdrs", labels_where(is_public))
                       .list("includes", include_folders(target.includes))
                       .list("defines", as_words(target.defines))
                       .list("linkopts", link_options(target))
                       .list("deps", deps)
                       .list("visibility", {target.exported ? "//visibility:public" : "//visibility:private"})
                       .str();
  }

  [[nodiscard]] StarlarkCall compiled(const std::string& name, const Target& target) const {
    const Strings includes = concatenated(target.private_includes, target.includes);
    Strings searched = includes;
    Strings sources;
    for (const std::string& source : target.sources) {
      if (is_compiled(source)) sources.push_back(required_label(source, target));
      const std::string folder = fs::path(source).parent_path();
      if (!is_below_any(source, searched)) searched.push_back(folder);
    }
    const auto may_be_included = [&](const std::string& path) {
      return is_header(path) || is_below_any(path, searched);
    };
    return StarlarkCall("cc_library", name)
        .list("srcs", sources)
        .list("textual_hdrs", labels_where(may_be_included))
        .list("includes", include_folders(includes))
        .list("local_defines", as_words(concatenated(target.defines, target.private_defines)))
        .list("copts", compile_options(target));
  }

  [[nodiscard]] StarlarkCall prebuilt(const std::string& name, const Target& target) const {
    Strings libraries{required_label(target.library, target)};
    if (is_shared_library(target.library)) {
      // The loader asks for it by another of its names, such as libz.so.1 for libz.so.
      const fs::path& real = files_.sources.at(target.library);
      libraries = labels_where(
          [&](const std::string& path) { return is_shared_library(path) && files_.sources.at(path) == real; });
    }
    return StarlarkCall("cc_library", name).list("srcs", libraries);
  }

  [[nodiscard]] std::string in_repository(const std::string& path) const {
    return path == "." ? files_.folder : files_.folder + '/' + path;
  }

  [[nodiscard]] Strings include_folders(Strings folders) const {
    for (std::string& folder : folders) folder = without_expansion(in_repository(folder));
    return folders;
  }

  template <typename Predicate>
  [[nodiscard]] Strings labels_where(const Predicate& wanted) const {
    Strings labels;
    for (const auto& [path, source] : files_.sources) {
      if (wanted(path)) labels.push_back(in_repository(path));
    }
    return labels;
  }

  [[nodiscard]] std::string required_label(const std::string& path, const Target& target) const {
    if (files_.sources.contains(path)) return in_repository(path);
    throw Error(ErrorKind::unusable,
                fmt::format("target {} of {} needs '{}', which Bazel cannot carry\n  declared at {}", target.name,
                            package_.name, path, package_.declared_at),
                "use a file inside the package, with no ':', '\\' or control character in its path");
  }

  // Each once, as Bazel refuses a repeated label.
  [[nodiscard]] Strings labels_of(const std::vector<Link>& links, bool Visibility::* side) const {
    Strings labels;
    for (const Link& link : links) {
      std::string label =
          link.package == package_.name ? ':' + link.target : hub_label(hub_, link.package, link.target);
      if (link.visibility.*side && std::ranges::find(labels, label) == labels.end()) labels.push_back(std::move(label));
    }
    return labels;
  }

  [[nodiscard]] Error undescribed() const {
    return {
        ErrorKind::unusable,
        fmt::format("{} has only build files of its own, which stax cannot use in Bazel\n  declared at {}",
                    package_.key, package_.declared_at),
        fmt::format("describe it in its entry, as in `targets: {{{}: {{includes: [include], sources: [src/*.c]}}}}`",
                    package_.name)};
  }

  const Blueprint& package_;
  const BazelFiles& files_;
  const std::string& hub_;
};

}  // namespace

std::string package_build_file(const Blueprint& package, const Provision& provision, const BazelFiles& files,
                               const std::string& hub) {
  return BuildFileWriter(package, files, hub).run(provision);
}

}  // namespace stax

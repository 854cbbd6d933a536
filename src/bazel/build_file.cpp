#include "bazel/build_file.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "base/text.h"
#include "bazel/hub.h"
#include "bazel/starlark.h"

namespace stax {
namespace {

constexpr std::string_view kHead = R"(# Written by stax.

load("@rules_cc//cc:defs.bzl", "cc_library")
load("@rules_stax//bazel/private:rules.bzl", "launcher", "unavailable")
load(":.stax.bzl", "link_only")
)";

bool is_compiled(const std::string& path) { return language_of(path).has_value(); }

bool is_header(std::string_view path) {
  constexpr std::array kEndings{".h", ".hh", ".hpp", ".hxx", ".h++", ".inc", ".inl", ".ipp", ".tcc", ".def"};
  return std::ranges::any_of(kEndings, [&](const char* ending) { return path.ends_with(ending); });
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
  if (!target.is_c() && target.has_sources_in(Language::cxx)) {
    options.push_back("-std=gnu++" + (year == "23" ? "2b" : year == "26" ? "2c" : year));
  } else if (target.is_c() && year != "90" && year != "99") {  // every compiler's default is later than these
    options.push_back("-std=gnu" + (year == "23" ? "2x" : year));
  }
  return options;
}

// A target with code is three rules: one that compiles with all that is private, one that keeps only its link side,
// and the one that consumers see. That hides private headers, defines and dependencies in every version of Bazel.
class BuildFileWriter {
 public:
  BuildFileWriter(const PackagePlan& package, const BazelFiles& files, const std::string& hub)
      : package_(package), files_(files), hub_(hub) {}

  [[nodiscard]] std::string run(const PackageContents& contents) const {
    std::string build(kHead);
    if (contents.kind == PackageContents::Kind::cmake_project) {
      build += StarlarkCall("unavailable", package_.published_name).text("reason", undescribed()).visible().str();
    }
    for (const auto& [name, path] : package_.description().tools.value_or(std::map<std::string, std::string>())) {
      build += tool_rule("launcher", name, required_label(path, {.name = name}));
    }
    for (const Target& target : contents.targets) build += rules_of(target);
    return build + StarlarkCall("filegroup", "stax/files")
                       .list("srcs", labels_where([](const std::string&) { return true; }))
                       .visible()
                       .str();
  }

 private:
  [[nodiscard]] std::string rules_of(const Target& target) const {
    if (!target.lacking.empty()) {
      return StarlarkCall("unavailable", target.name)
          .text("reason", target.lacking + "\n  install them, and run `bazel sync` or `bazel fetch --force`")
          .visible()
          .str();
    }
    std::string rules;
    Strings deps = labels_of(target.links, &Visibility::consumers);
    const bool is_prebuilt = !target.library.empty() || !target.bundled_libraries.empty();
    if (!target.sources.empty() || is_prebuilt) {
      // No described target has a '/' in its name.
      const std::string code = "code/" + target.name;
      const std::string link = "link/" + target.name;
      rules += (is_prebuilt ? prebuilt(code, target) : compiled(code, target))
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
                       .list("linkopts", as_words(target.linker_flags))
                       .list("deps", deps)
                       .visible(target.exported)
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
    Strings libraries;
    for (const std::string& library : target.library.empty() ? target.bundled_libraries : Strings{target.library}) {
      Strings names{required_label(library, target)};
      if (is_shared_library(library)) {
        // The loader asks for it by another of its names, such as libz.so.1 for libz.so.
        const fs::path& real = files_.sources.at(library);
        names = labels_where(
            [&](const std::string& path) { return is_shared_library(path) && files_.sources.at(path) == real; });
      }
      std::ranges::copy_if(names, std::back_inserter(libraries),
                           [&](const auto& label) { return std::ranges::count(libraries, label) == 0; });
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
      const bool is_own = link.package == package_.name && is_valid_name(link.target);
      std::string label = is_own ? ':' + link.target : hub_label(hub_, link.package, link.target);
      if (link.visibility.*side && std::ranges::find(labels, label) == labels.end()) labels.push_back(std::move(label));
    }
    return labels;
  }

  [[nodiscard]] std::string undescribed() const {
    std::set<std::string> globs;
    bool has_include_folder = false;
    for (const auto& [path, source] : files_.sources) {
      const fs::path folder = fs::path(path).parent_path();
      if (is_compiled(path) && (folder.empty() || folder == "src"))
        globs.insert(fmt::format("\"{}\"", (folder / "*").string() + fs::path(path).extension().string()));
      has_include_folder = has_include_folder || path.starts_with("include/");
    }
    return Error(ErrorKind::unusable,
                 fmt::format("{} has only a CMakeLists.txt, which Bazel cannot use\n  declared at {}", package_.key,
                             package_.declared_at),
                 fmt::format("describe it in its entry, starting from this overlay:\n"
                             "    targets:\n      {}: {{includes: [{}], sources: [{}]}}\n"
                             "    cmake: {{native: true}}  # CMake goes on using the package's own files",
                             package_.published_name, has_include_folder ? "include" : ".",
                             join(Strings(globs.begin(), globs.end()), ", ")))
        .what();
  }

  const PackagePlan& package_;
  const BazelFiles& files_;
  const std::string& hub_;
};

}  // namespace

std::string package_build_file(const PackagePlan& package, const PackageContents& contents, const BazelFiles& files,
                               const std::string& hub) {
  return BuildFileWriter(package, files, hub).run(contents);
}

std::string tool_rule(std::string_view rule, const std::string& name, const std::string& program) {
  return StarlarkCall(rule, "stax/tool/" + name).text("program", program).list("data", {":stax/files"}).visible().str();
}

}  // namespace stax

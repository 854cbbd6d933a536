#include "bazel/build_file.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "base/text.h"
#include "bazel/hub.h"
#include "bazel/platforms.h"
#include "bazel/starlark.h"

namespace stax {
namespace {

constexpr std::string_view kHead = R"(# Written by stax.

load("@rules_cc//cc:defs.bzl", "cc_binary", "cc_library")
load("@rules_stax//bazel/private:rules.bzl", "launcher", "unavailable")
load("{}", "language_standard", "link_only", "objects")
)";

constexpr const char* kPlatformCheck = "stax/platform.c";
constexpr std::size_t kMostNamesInAnError = 20;

Strings as_words(Strings texts) {
  for (std::string& text : texts) text = as_one_word(text);
  return texts;
}

Strings as_folders(Strings folders) {
  for (std::string& folder : folders) folder = without_expansion(folder);
  return folders;
}

std::string refusing_rule(const std::string& name, const std::string& reason) {
  return StarlarkCall("unavailable", name).text("reason", reason).list("tags", {"manual"}).visible().str();
}

// A library with code is three rules: one that compiles with all that is private, one that keeps only its link side,
// and the one that consumers see. That hides private headers, defines and dependencies in every version of Bazel.
// No target of a package has a '/' in its name.
class BuildFileWriter {
 public:
  BuildFileWriter(const PackagePlan& package, const CcPackage& rules, const BazelFiles& files, const std::string& hub)
      : package_(package),
        rules_(rules),
        files_(files),
        hub_(hub),
        build_(fmt::format(kHead, runtime_label(hub, "cc.bzl"))) {}

  BuildFiles run() && {
    if (!rules_.only_for.os.empty()) add_platform_check();
    for (const CcTarget& target : rules_.targets) add_target(target);
    for (const CcTarget& target : rules_.targets) {
      for (const std::string& alias : target.aliases) offer(alias, target);
    }
    add_default_target();
    for (const auto& [name, path] : package_.description().tools.value_or(std::map<std::string, std::string>()))
      add_tool(name, path);
    build_ += StarlarkCall("filegroup", "stax/files").list("srcs", files_.labels()).visible().str();
    written_.files["BUILD.bazel"] = std::move(build_);
    return std::move(written_);
  }

 private:
  [[nodiscard]] const CcTarget* find(const std::string& name) const {
    auto found = std::ranges::find(rules_.targets, name, &CcTarget::name);
    if (found == rules_.targets.end()) {
      found = std::ranges::find_if(
          rules_.targets, [&](const CcTarget& target) { return std::ranges::count(target.aliases, name) > 0; });
    }
    return found == rules_.targets.end() ? nullptr : &*found;
  }

  void offer(const std::string& name, const CcTarget& target) {
    if (target.exported) written_.offered[""].emplace(name, ':' + target.name);
  }

  void add_default_target() {
    const std::string chosen = package_.bazel().default_target;
    if (const CcTarget* target = find(chosen.empty() ? package_.name : chosen)) {
      build_ += StarlarkCall("alias", kDefaultTarget).text("actual", ':' + target->name).visible().str();
      return;
    }
    Strings names;
    for (const auto& [name, label] : written_.offered[""]) names.push_back(name);
    build_ +=
        refusing_rule(kDefaultTarget, rules_.refusal.empty() ? no_default_target(package_, names) : rules_.refusal);
    for (const std::string& name : rules_.refusal.empty() ? Strings{} : package_.bazel().targets) {
      if (is_valid_name(name)) build_ += refusing_rule(name, rules_.refusal);
    }
  }

  // A tool that the package's own build makes is the program of that name.
  void add_tool(const std::string& name, const std::string& path) {
    const std::string file = fs::path(path).filename();
    const auto program = std::ranges::find_if(rules_.targets, [&](const CcTarget& target) {
      return target.is_program && (target.name == file || target.name == file + "-program");
    });
    if (files_.sources.contains(path)) {
      build_ += tool_rule("launcher", name, files_.label(path));
    } else if (const auto built = rules_.built_tools.find(name); built != rules_.built_tools.end()) {
      build_ += tool_rule("launcher", name, built->second);
    } else if (program != rules_.targets.end()) {
      build_ += StarlarkCall("alias", "stax/tool/" + name).text("actual", ':' + program->name).visible().str();
    } else {
      build_ +=
          refusing_rule("stax/tool/" + name,
                        rules_.refusal.empty() ? uncarried(package_, "tool " + name, path).what() : rules_.refusal);
    }
  }

  // The constraints tell early and clearly. The compiler's macros also catch a build that sets only --cpu or -m32.
  void add_platform_check() {
    const std::string reason = Error(ErrorKind::unusable,
                                     fmt::format("{} is only for {}, as {}\n  declared at {}", package_.name,
                                                 rules_.only_for.str(), rules_.only_why, package_.declared_at),
                                     "for another platform, give it `targets` in its entry")
                                   .what();
    written_.files[kPlatformCheck] =
        fmt::format("#if !({})\n#error \"{} is only for {}, as {}\"\n#endif\n", macro_test_for(rules_.only_for),
                    package_.name, rules_.only_for.str(), rules_.only_why);
    build_ += StarlarkCall("config_setting", "stax/is-its-platform")
                  .list("constraint_values", constraints_of(rules_.only_for))
                  .str();
    build_ += StarlarkCall("cc_library", "stax/its-compiler")
                  .list("srcs", {kPlatformCheck})
                  .list("copts", {"-w"})
                  .enable("linkstatic")
                  .str();
    build_ += refusing_rule("stax/other-platform", reason);
    build_ += StarlarkCall("alias", "stax/platform")
                  .select("actual", {{":stax/is-its-platform", ":stax/its-compiler"},
                                     {"//conditions:default", ":stax/other-platform"}})
                  .str();
  }

  void add_target(const CcTarget& target) {
    offer(target.name, target);
    if (!target.refusal.empty()) {
      build_ += refusing_rule(target.name, target.refusal);
      return;
    }
    Strings deps = labels_of(target.links, &Visibility::consumers);
    if (!rules_.only_for.os.empty()) deps.emplace_back(":stax/platform");
    const bool links_privately =
        std::ranges::any_of(target.links, [](const Link& link) { return !link.visibility.consumers; });
    if (target.has_code() || links_privately) {
      add_code(target);
      build_ += StarlarkCall("link_only", "link/" + target.name).text("library", ":code/" + target.name).str();
      deps.insert(deps.begin(), ":link/" + target.name);
    }
    StarlarkCall rule(target.is_program ? "cc_binary" : "cc_library", target.name);
    if (!target.is_program) {
      rule.list("hdrs", header_groups(target))
          .list("includes", as_folders(target.includes))
          .list("defines", as_words(target.defines));
    }
    build_ += rule.list("linkopts", as_words(target.linker_flags)).list("deps", deps).visible(target.exported).str();
  }

  // Groups may refer to each other, so their objects go into one archive.
  void add_code(const CcTarget& target) {
    const std::string name = "code/" + target.name;
    const Strings deps = labels_of(target.links, &Visibility::self);
    const bool is_one_group = target.groups.size() == 1 && target.binaries.empty();
    Strings parts;
    for (const CompileGroup& group : is_one_group ? std::span<const CompileGroup>() : target.groups) {
      const std::string part = fmt::format("group/{}/{}", target.name, parts.size() + 1);
      const std::string rule = compiling(part, group, target).list("deps", deps).enable("linkstatic").str();
      build_ += rule;
      parts.push_back(':' + part);
    }
    Strings sources = target.binaries;
    if (!parts.empty()) {
      build_ += StarlarkCall("objects", "objects/" + target.name).list("libraries", parts).str();
      sources.insert(sources.begin(), ":objects/" + target.name);
    }
    StarlarkCall code = is_one_group ? compiling(name, target.groups.front(), target)
                                     : StarlarkCall("cc_library", name).list("srcs", sources);
    if (target.always_link || target.is_program) code.enable("alwayslink");
    build_ += code.list("deps", deps).enable("linkstatic").str();
  }

  [[nodiscard]] StarlarkCall compiling(const std::string& name, const CompileGroup& group, const CcTarget& target) {
    Strings options{"-w"};  // a package's warnings are not its consumer's to fix
    append(options, as_words(group.options));
    StarlarkCall rule("cc_library", name);
    if (!group.standard.flag.empty()) {
      options.emplace_back("$(STANDARD)");
      rule.list("toolchains", {standard_label(group.standard)});
    }
    return rule.list("srcs", group.sources)
        .list("textual_hdrs", filegroup_of(target.private_headers))
        .list("includes", as_folders(group.includes))
        .list("local_defines", as_words(group.defines))
        .list("copts", options)
        .list("features", {"-layering_check", "-parse_headers"});
  }

  [[nodiscard]] std::string standard_label(const LanguageStandard& standard) {
    const std::string name = fmt::format("standard/{}{}-{}", standard.flag.substr(standard.flag.find('=') + 1),
                                         standard.least, standard.fallback);
    if (declared_.insert(name).second) {
      build_ += StarlarkCall("language_standard", name)
                    .text("flag", standard.flag)
                    .text("least", standard.least)
                    .text("fallback", standard.fallback)
                    .str();
    }
    return ':' + name;
  }

  // One that only stands for others has their headers too, or layering_check would refuse them.
  [[nodiscard]] Strings header_groups(const CcTarget& target) {
    Strings groups = filegroup_of(target.headers);
    if (target.has_code() || !target.headers.empty()) return groups;
    std::vector<const CcTarget*> reached{&target};
    for (std::size_t i = 0; i < reached.size(); ++i) {
      add_unique(groups, filegroup_of(reached[i]->headers));
      for (const Link& link : reached[i]->links) {
        const CcTarget* other = link.package == package_.name ? find(link.target) : nullptr;
        if (other != nullptr && link.visibility.consumers && std::ranges::count(reached, other) == 0)
          reached.push_back(other);
      }
    }
    return groups;
  }

  // Many targets have the same long list. Gives one label, or none for no files.
  [[nodiscard]] Strings filegroup_of(const Strings& files) {
    if (files.empty()) return {};
    const auto [group, is_new] = filegroups_.emplace(files, fmt::format("headers/{}", filegroups_.size() + 1));
    if (is_new) build_ += StarlarkCall("filegroup", group->second).list("srcs", files).str();
    return {':' + group->second};
  }

  // Each once, as Bazel refuses a repeated label.
  [[nodiscard]] Strings labels_of(const std::vector<Link>& links, bool Visibility::* side) const {
    Strings labels;
    for (const Link& link : links) {
      const bool is_own = link.package == package_.name && is_valid_name(link.target);
      if (link.visibility.*side)
        add_unique(labels, {is_own ? ':' + link.target : hub_label(hub_, link.package, link.target)});
    }
    return labels;
  }

  const PackagePlan& package_;
  const CcPackage& rules_;
  const BazelFiles& files_;
  const std::string& hub_;
  std::string build_;
  BuildFiles written_;
  std::set<std::string> declared_;
  std::map<Strings, std::string> filegroups_;
};

}  // namespace

BuildFiles generated_build_files(const PackagePlan& package, const CcPackage& rules, const BazelFiles& files,
                                 const std::string& hub) {
  return BuildFileWriter(package, rules, files, hub).run();
}

std::string tool_rule(std::string_view rule, const std::string& name, const std::string& program) {
  return StarlarkCall(rule, "stax/tool/" + name).text("program", program).list("data", {":stax/files"}).visible().str();
}

std::string no_default_target(const PackagePlan& package, const Strings& names) {
  const std::string chosen = package.bazel().default_target;
  Strings shown = names;
  shown.resize(std::min(names.size(), kMostNamesInAnError));
  if (shown.size() < names.size()) shown.push_back(fmt::format("and {} more", names.size() - shown.size()));
  return Error(ErrorKind::unusable,
               fmt::format("{} has no {}\n  declared at {}", package.name,
                           chosen.empty() ? "library that could be its default" : fmt::format("target '{}'", chosen),
                           package.declared_at),
               names.empty()
                   ? "describe it with `targets` in its entry, or write `bazel: {from: cmake}` there if it has CMake "
                     "files"
                   : fmt::format("write `bazel: {{default: {}}}` in its entry; it has: {}",
                                 nearest(chosen.empty() ? package.name : chosen, names).value_or(names.front()),
                                 join(shown, ", ")))
      .what();
}

}  // namespace stax

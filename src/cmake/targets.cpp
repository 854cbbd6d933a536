#include "cmake/targets.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"
#include "plan/launcher.h"

namespace stax {
namespace {

std::string cmake_name(const std::string& package, const std::string& target) { return package + "::" + target; }

// CMake drops a define with a '#' or with parameters, lets make expand "$(", and splits lists by ';' and brackets.
bool is_plain_define(std::string_view define) {
  return define.find_first_of(";[]#$\\") == std::string_view::npos && is_word(split_once(define, '=').first, "_");
}

std::string as_directive(const std::string& define) {
  const auto [name, value] = split_once(define, '=');
  // The comment keeps a backslash at the end from joining two lines.
  return fmt::format("#define {} {}/**/\n", name, name.size() == define.size() ? "1" : fmt::format("{} ", value));
}

class TargetWriter {
 public:
  TargetWriter(const CMakePackage& package, const Target& target, CMakeScript& script, GeneratedFiles& files)
      : package_(package), target_(target), script_(script), files_(files) {}

  // What users name is always an imported target: then a library that links it can still be exported.
  void write() {
    const std::string name = name_of(package_.plan->name, target_.name);
    const bool compiled =
        std::ranges::any_of(target_.sources, [](const auto& file) { return language_of(file).has_value(); });
    if (compiled) {
      const std::string library = compiled_name(package_.plan->name, target_.name);
      write_compiled(library);
      script_.command("add_library", {name, "INTERFACE", "IMPORTED", "GLOBAL"});
      script_.command("target_link_libraries", {name, "INTERFACE", library});
    } else {
      write_imported(name);
    }
    // Else CMake would make system headers of all that this target links, too.
    script_.command("set_target_properties", {name, "PROPERTIES", "SYSTEM", "OFF"});
    if (!target_.lacking.empty()) script_.command("_stax_mark_lacking", {name, target_.lacking});
  }

 private:
  // A target that is not exported has a name that only its own package knows.
  [[nodiscard]] std::string name_of(const std::string& package, const std::string& target) const {
    const auto& own = package_.contents.targets;
    const auto found = std::ranges::find(own, target, &Target::name);
    const bool hidden = package == package_.plan->name && found != own.end() && !found->exported;
    return cmake_name(hidden ? "stax.private." + package : package, target);
  }

  [[nodiscard]] Strings absolute(const Strings& paths) const {
    Strings result;
    for (const std::string& path : paths)
      result.push_back(list_item(path == "." ? package_.root : package_.root / path));
    return result;
  }

  void write_compiled(const std::string& library) {
    script_.command("add_library", {library, "STATIC", "EXCLUDE_FROM_ALL"}, absolute(target_.sources));
    script_.command("set_target_properties",
                    {library, "PROPERTIES", "POSITION_INDEPENDENT_CODE", "ON", "UNITY_BUILD", "OFF"});
    if (is_built_quietly(*package_.plan)) script_.command("_stax_build_quietly", {library});
    // Its own headers come first, and are not system headers to itself.
    script_.command_if_any("target_include_directories", {library, "PRIVATE"}, absolute(target_.private_includes));
    write_usage(library, "PUBLIC");
    write_defines(library, "PRIVATE", target_.private_defines);
    for (const Link& link : target_.links) {
      const char* scope = link.visibility.self ? "PUBLIC" : "INTERFACE";
      script_.command("target_link_libraries",
                      {library, link.visibility.consumers ? scope : "PRIVATE", name_of(link.package, link.target)});
    }
    write_linker_flags(library, "PUBLIC");
  }

  void write_imported(const std::string& name) {
    const bool prebuilt = !target_.library.empty();
    const char* type = is_shared_library(target_.library) ? "SHARED" : "STATIC";
    script_.command("add_library", {name, prebuilt ? type : "INTERFACE", "IMPORTED", "GLOBAL"});
    if (prebuilt) {
      script_.command("set_target_properties", {name, "PROPERTIES", "IMPORTED_LOCATION"}, absolute({target_.library}));
    }
    if (is_shared_library(target_.library) || std::ranges::any_of(target_.bundled_libraries, is_shared_library)) {
      script_.command("_stax_keep_shared_libraries_together", {name, "ALWAYS"});
    }
    script_.command_if_any("_stax_link_in_any_order", {name}, absolute(target_.bundled_libraries));
    write_usage(name, "INTERFACE");
    for (const Link& link : target_.links) {
      const std::string other = name_of(link.package, link.target);
      // A prebuilt library still needs its private dependencies on the link line, without their headers.
      if (link.visibility.consumers || prebuilt || !target_.bundled_libraries.empty()) {
        script_.command("target_link_libraries",
                        {name, "INTERFACE", link.visibility.consumers ? other : fmt::format("$<LINK_ONLY:{}>", other)});
      }
    }
    write_linker_flags(name, "INTERFACE");
  }

  void write_usage(const std::string& name, const std::string& scope) {
    const Strings head = package_.plan->cmake().system ? Strings{name, "SYSTEM", scope} : Strings{name, scope};
    script_.command_if_any("target_include_directories", head, absolute(target_.includes));
    write_defines(name, scope, target_.defines);
    if (!target_.standard.empty()) {
      script_.command("target_compile_features",
                      {name, scope, (target_.is_c() ? "c_std_" : "cxx_std_") + target_.standard});
    }
  }

  void write_linker_flags(const std::string& name, const std::string& scope) {
    Strings flags;
    for (const std::string& flag : target_.linker_flags) flags.push_back(list_item(flag));
    script_.command_if_any("target_link_libraries", {name, scope}, flags);
  }

  // Those that CMake would change on the way reach the compiler in a header.
  void write_defines(const std::string& name, const std::string& scope, const Strings& defines) {
    std::string header;
    for (const std::string& define : defines) {
      if (is_plain_define(define)) {
        // With -D in front, which CMake takes off again, no define is read as a keyword.
        script_.command("target_compile_definitions", {name, scope, "-D" + define});
      } else {
        header += as_directive(define);
      }
    }
    if (header.empty()) return;
    const fs::path file = package_.work_folder / fmt::format("defines-{}.h", Digest::of(header).hex().substr(0, 16));
    files_[file] = "#pragma GCC system_header\n" + header;
    script_.command("target_compile_options", {name, scope, "-include" + list_item(file)});
  }

  const CMakePackage& package_;
  const Target& target_;
  CMakeScript& script_;
  GeneratedFiles& files_;
};

}  // namespace

std::string compiled_name(const std::string& package, const std::string& target) {
  return fmt::format("stax.{}.{}", package, target);
}

bool is_built_quietly(const PackagePlan& package) { return !package.is_local() || package.cmake().system; }

std::set<std::string> languages_of(const PackageContents& contents) {
  std::set<std::string> languages;
  for (const Target& target : contents.targets) {
    if (target.has_sources_in(Language::c)) languages.emplace("C");
    if (target.has_sources_in(Language::cxx)) languages.emplace("CXX");
    if (target.has_sources_in(Language::assembly)) languages.emplace("ASM");
  }
  return languages;
}

void write_targets(const CMakePackage& package, CMakeScript& script, GeneratedFiles& files) {
  const std::string& name = package.plan->name;
  Strings exported;
  for (const Target& target : package.contents.targets) {
    TargetWriter(package, target, script, files).write();
    if (!target.exported) {
      script.command("_stax_forbid",
                     {cmake_name(name, target.name),
                      "that target is not exported: only the other targets of " + name + " may use it"});
    } else if (target.name != name) {  // which is looked for anyway
      exported.push_back(target.name);
    }
  }
  script.command_if_any("set_property", {"GLOBAL", "APPEND", "PROPERTY", "_stax_targets_" + name}, exported);
  if (const std::string& reason = package.contents.unbuilt; !reason.empty()) {
    // Its headers or its dependencies may be all that is wanted.
    const bool is_empty = package.contents.include_folders.empty() && package.plan->default_links.empty();
    script.command("_stax_mark_unbuilt",
                   {cmake_name(name, name), is_empty ? "SEND_ERROR" : "WARNING", printable(reason)});
  }
}

void write_tools(const CMakePackage& package, std::span<const PackagePlan> packages, std::span<const fs::path> roots,
                 CMakeScript& script, GeneratedFiles& files) {
  const auto& tools = package.plan->description().tools;
  if (!tools) return;
  const bool needs_launcher = !tool_environment(*package.plan, packages).variables.empty();
  for (const auto& [tool, path] : *tools) {
    fs::path program = package.root / path;
    if (needs_launcher) {
      const std::string launcher = launcher_script(*package.plan, tool, packages, roots);
      // A new environment gives a new path, so that what the tool made is made again.
      program = package.work_folder / ("launcher-" + Digest::of(launcher).hex().substr(0, 16)) / tool;
      files[program] = launcher;
    }
    script.command("_stax_add_tool", {package.plan->name, tool, list_item(program)});
  }
}

}  // namespace stax

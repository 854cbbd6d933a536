#include "cmake/targets.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"
#include "run/launcher.h"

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

// The same text, wherever generator expressions are evaluated.
std::string without_expressions(std::string_view text) {
  std::string result;
  for (const char c : text) result += c == '>' ? "$<ANGLE-R>" : (c == '<' ? "$<1:<>" : std::string(1, c));
  return result;
}

class TargetWriter {
 public:
  // With a `configuration`, what it writes holds for that alone.
  TargetWriter(const CMakePackage& package, const fs::path& root, const Target& target, std::string configuration,
               CMakeScript& script, GeneratedFiles& files)
      : package_(package),
        root_(root),
        target_(target),
        configuration_(std::move(configuration)),
        script_(script),
        files_(files) {}

  // What users name is always an imported target: then a library that links it can still be exported.
  void write() {
    const std::string name = name_of(package_.plan->name, target_.name);
    if (target_.has_sources()) {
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
    for (const std::string& path : paths) result.push_back(list_item(path == "." ? root_ : root_ / path));
    return result;
  }

  [[nodiscard]] Strings in_configuration(Strings items) const {
    for (std::string& item : items) {
      if (!configuration_.empty()) item = fmt::format("$<$<CONFIG:{}>:{}>", configuration_, item);
    }
    return items;
  }

  // From text for a shell.
  [[nodiscard]] static std::string as_option(const std::string& text) { return "SHELL:" + without_expressions(text); }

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
    if (!configuration_.empty()) script_.code(fmt::format("if(NOT TARGET {})", in_quotes(name)));
    script_.command("add_library", {name, prebuilt ? type : "INTERFACE", "IMPORTED", "GLOBAL"});
    if (!configuration_.empty()) script_.code("endif()");
    if (prebuilt) write_location(name);
    if (is_shared_library(target_.library) || std::ranges::any_of(target_.bundled_libraries, is_shared_library)) {
      script_.command("_stax_keep_shared_libraries_together", {name, "ALWAYS"});
    }
    script_.command_if_any("_stax_link_in_any_order", {name}, in_configuration(absolute(target_.bundled_libraries)));
    write_usage(name, "INTERFACE");
    write_options(name);
    // A prebuilt library still needs its private dependencies on the link line, without their headers.
    const bool has_code = prebuilt || !target_.bundled_libraries.empty() || package_.contents.is_compiled;
    for (const Link& link : target_.links) {
      std::string other = name_of(link.package, link.target);
      if (is_word(link.feature, "_")) other = fmt::format("$<LINK_LIBRARY:{},{}>", link.feature, other);
      if (!link.visibility.consumers) other = fmt::format("$<LINK_ONLY:{}>", other);
      if (link.visibility.consumers || has_code)
        script_.command("target_link_libraries", {name, "INTERFACE"}, in_configuration({other}));
    }
    write_linker_flags(name, "INTERFACE");
  }

  void write_location(const std::string& name) {
    const std::string suffix = configuration_.empty() ? "" : '_' + to_upper(configuration_);
    script_.command("set_target_properties", {name, "PROPERTIES", "IMPORTED_LOCATION" + suffix},
                    absolute({target_.library}));
    if (!suffix.empty())
      script_.command("set_property",
                      {"TARGET", name, "APPEND", "PROPERTY", "IMPORTED_CONFIGURATIONS", suffix.substr(1)});
    if (target_.needs_cxx_runtime)
      script_.command("set_target_properties", {name, "PROPERTIES", "IMPORTED_LINK_INTERFACE_LANGUAGES", "CXX"});
  }

  void write_options(const std::string& name) {
    Strings options;
    for (const auto& [language, texts] : {std::pair("C", &target_.c_options), {"CXX", &target_.cxx_options}}) {
      for (const std::string& text : *texts)
        options.push_back(fmt::format("$<$<COMPILE_LANGUAGE:{}>:{}>", language, as_option(text)));
    }
    Strings link_options;
    std::ranges::transform(target_.link_options, std::back_inserter(link_options), as_option);
    for (const auto& [property, items] : {std::pair("INTERFACE_COMPILE_OPTIONS", options),
                                          {"INTERFACE_LINK_OPTIONS", link_options},
                                          {"INTERFACE_COMPILE_FEATURES", target_.features},
                                          {"INTERFACE_SOURCES", absolute(target_.interface_sources)}}) {
      script_.command_if_any("set_property", {"TARGET", name, "APPEND", "PROPERTY", property}, in_configuration(items));
    }
  }

  void write_usage(const std::string& name, const std::string& scope) {
    const Strings head = package_.plan->cmake().system ? Strings{name, "SYSTEM", scope} : Strings{name, scope};
    script_.command_if_any("target_include_directories", head, in_configuration(absolute(target_.includes)));
    write_defines(name, scope, target_.defines);
    if (!target_.standard.empty()) {
      script_.command("target_compile_features",
                      {name, scope, (target_.is_c() ? "c_std_" : "cxx_std_") + target_.standard});
    }
  }

  void write_linker_flags(const std::string& name, const std::string& scope) {
    Strings flags;
    for (const std::string& flag : target_.linker_flags) flags.push_back(list_item(flag));
    script_.command_if_any("target_link_libraries", {name, scope}, in_configuration(flags));
  }

  // Those that CMake would change on the way reach the compiler in a header.
  void write_defines(const std::string& name, const std::string& scope, const Strings& defines) {
    std::string header;
    for (const std::string& define : defines) {
      if (is_plain_define(define)) {
        // With -D in front, which CMake takes off again, no define is read as a keyword.
        script_.command(
            "target_compile_definitions", {name, scope},
            configuration_.empty() ? Strings{"-D" + define} : in_configuration({without_expressions(define)}));
      } else {
        header += as_directive(define);
      }
    }
    if (header.empty()) return;
    const fs::path file = package_.work_folder / fmt::format("defines-{}.h", Digest::of(header).hex().substr(0, 16));
    files_[file] = "#pragma GCC system_header\n" + header;
    script_.command("target_compile_options", {name, scope}, in_configuration({"-include" + list_item(file)}));
  }

  const CMakePackage& package_;
  const fs::path& root_;
  const Target& target_;
  std::string configuration_;
  CMakeScript& script_;
  GeneratedFiles& files_;
};

}  // namespace

bool is_built_quietly(const PackagePlan& package) { return !package.is_local() || package.cmake().system; }

std::set<std::string> languages_of(const PackageContents& contents) {
  std::set<std::string> languages;
  for (const Target& target : contents.targets) {
    if (target.has_sources_in(Language::c)) languages.emplace("C");
    if (target.has_sources_in(Language::cxx) || target.needs_cxx_runtime) languages.emplace("CXX");
    if (target.has_sources_in(Language::assembly)) languages.emplace("ASM");
  }
  return languages;
}

void write_targets(const CMakePackage& package, CMakeScript& script, GeneratedFiles& files) {
  const std::string& name = package.plan->name;
  Strings exported;
  for (const PrebuiltPackage* build : package.builds.size() > 1 ? package.builds : decltype(package.builds)()) {
    for (const Target& target : build->contents.targets)
      TargetWriter(package, build->root, target, build->configuration, script, files).write();
  }
  for (const Target& target : package.contents.targets) {
    if (package.builds.size() <= 1) TargetWriter(package, package.root, target, "", script, files).write();
    if (package.builds.size() > 1 && !target.lacking.empty())
      script.command("_stax_mark_lacking", {cmake_name(name, target.name), target.lacking});
    if (!target.exported) {
      script.command("_stax_forbid",
                     {cmake_name(name, target.name),
                      "that target is not exported: only the other targets of " + name + " may use it"});
    } else if (target.name != name) {  // which is looked for anyway
      exported.push_back(target.name);
    }
  }
  script.command_if_any("set_property", {"GLOBAL", "APPEND", "PROPERTY", "_stax_targets_" + name}, exported);
  // A name without "::" might be one of the project's, so it waits for find_package().
  for (const Target& target : package.contents.targets) {
    for (const std::string& alias : target.aliases) {
      if (alias.find("::") != std::string::npos)
        script.command("_stax_forward", {alias, "GLOBAL", cmake_name(name, target.name)});
    }
  }
  if (const std::string& reason = package.contents.unbuilt; !reason.empty()) {
    // Its headers or its dependencies may be all that is wanted.
    const bool is_empty = package.contents.include_folders.empty() && package.plan->default_links.empty();
    script.command("_stax_mark_unbuilt",
                   {cmake_name(name, name), is_empty ? "SEND_ERROR" : "WARNING", printable(reason)});
  }
}

void write_tools(const CMakePackage& package, std::span<const PackagePlan> packages, std::span<const fs::path> roots,
                 CMakeScript& script, GeneratedFiles& files) {
  const fs::path& root = package.to_run != nullptr ? package.to_run->root : package.root;
  for (const Program& program :
       package.to_run != nullptr ? package.to_run->contents.programs : std::vector<Program>()) {
    script.command("_stax_add_tool", {package.plan->name, program.name, list_item(root / program.file)});
    for (const std::string& alias : program.aliases) {
      if (alias.find("::") != std::string::npos)
        script.command("_stax_alias", {alias, cmake_name(package.plan->name, program.name)});
    }
  }
  const auto& tools = package.plan->description().tools;
  if (!tools) return;
  const bool needs_launcher = !tool_environment(*package.plan, packages).variables.empty();
  for (const auto& [tool, path] : *tools) {
    fs::path program = root / path;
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

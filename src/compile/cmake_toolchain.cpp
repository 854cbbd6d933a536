#include "compile/cmake_toolchain.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "base/text.h"
#include "compile/flags.h"
#include "listfile/condition.h"
#include "listfile/generator_expression.h"
#include "listfile/syntax.h"
#include "listfile/variables.h"

namespace stax {
namespace {

bool has_open_expression(std::string_view text) {
  int depth = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text.substr(at).starts_with("$<")) ++depth;
    if (text[at] == '>' && depth > 0) --depth;
  }
  return depth > 0;
}

std::map<std::string, std::string> variables_in(std::string_view text) {
  std::map<std::string, std::string> variables;
  for (const std::string_view line : split(text, '\n'))
    variables.emplace(split_once(line.substr(0, line.find('\r')), '='));
  return variables;
}

class CMakeToolchainReader {
 public:
  CMakeToolchainReader(std::string_view text, const Driver& driver, const Environment& environment, Reporter& reporter)
      : driver_(driver), environment_(environment), reporter_(reporter), variables_(variables_in(text)) {}

  [[nodiscard]] Strings configurations() const {
    const Strings several = listfile::list_items(get("CONFIGURATIONS"));
    return several.empty() ? Strings{get("CMAKE_BUILD_TYPE")} : several;
  }

  // From version 4 on, CMake tells only the plain defines of add_definitions.
  void warn_of_unseen_definitions() const {
    for (const std::string& file : listfile::list_items(get("UNSEEN_DEFINITIONS"))) {
      for (const listfile::Invocation& call : listfile::parse(Inputs().read(file).value_or(""))) {
        if (call.name == "stax_add_packages") break;
        Strings flags;
        for (const listfile::Argument& argument :
             call.name == "add_definitions" ? call.arguments : decltype(call.arguments){}) {
          const bool is_define =
              argument.text.starts_with("-D") && !contains(split_once(argument.text, '=').first, " ");
          if (!is_define && argument.text.starts_with('-'))
            append(flags, flags_for_packages(driver_, command_words(argument.text), {}));
        }
        if (flags.empty()) continue;
        reporter_.warning(
            fmt::format("{}:{}: this CMake does not reveal the flags of add_definitions, so packages are compiled "
                        "without {}; pass them to add_compile_options",
                        file, call.line, join(flags, " ")));
      }
    }
  }

  // Whether the project has a configuration of this name, beside those that CMake always has.
  [[nodiscard]] bool defines(const std::string& configuration) const {
    const std::string name = to_upper(configuration);
    return std::ranges::count(configurations(), name, to_upper) > 0 || !get("CMAKE_C_FLAGS_" + name).empty() ||
           !get("CMAKE_CXX_FLAGS_" + name).empty();
  }

  [[nodiscard]] Toolchain read(const std::string& configuration, const Platform& platform) {
    configuration_ = configuration;
    Toolchain toolchain{.driver = &driver_,
                        .platform = platform,
                        .is_cross = listfile::is_on(get("CMAKE_CROSSCOMPILING")),
                        .configuration = configuration,
                        .c = compiler(kC),
                        .cxx = compiler(kCxx),
                        .assembler_flags = command_words(get("CMAKE_ASM_FLAGS")),
                        .resource_flags = command_words(get("CMAKE_RC_FLAGS")),
                        .program_link_flags = link_flags("EXE"),
                        .library_link_flags = link_flags("SHARED"),
                        .project_folder = get("CMAKE_SOURCE_DIR"),
                        .build_folder = get("CMAKE_BINARY_DIR")};
    for (const LanguageNames& language : kOtherLanguages) toolchain.others[language.cmake] = other_compiler(language);
    Strings settings{"CMAKE_VISIBILITY_INLINES_HIDDEN", "CMAKE_INTERPROCEDURAL_OPTIMIZATION",
                     "CMAKE_INTERPROCEDURAL_OPTIMIZATION_" + to_upper(configuration), "CMAKE_OSX_ARCHITECTURES",
                     "CMAKE_OSX_DEPLOYMENT_TARGET"};
    for (const char* language : {"C", "CXX"}) {
      for (const char* setting : {"STANDARD", "EXTENSIONS", "VISIBILITY_PRESET"})
        settings.push_back(fmt::format("CMAKE_{}_{}", language, setting));
    }
    if (toolchain.is_cross) {
      append(settings,
             {"CMAKE_SYSTEM_NAME", "CMAKE_SYSTEM_PROCESSOR", "CMAKE_SYSTEM_VERSION", "CMAKE_TRY_COMPILE_TARGET_TYPE"});
    }
    append(settings, {"CMAKE_CUDA_ARCHITECTURES", "CMAKE_CUDA_STANDARD", "CMAKE_HIP_ARCHITECTURES"});
    copy(settings, toolchain.cmake_settings);
    copy({"CMAKE_COMMAND", "CMAKE_MAKE_PROGRAM", "CMAKE_AR", "CMAKE_RANLIB", "CMAKE_SYSROOT", "CMAKE_OSX_SYSROOT",
          "CMAKE_FIND_ROOT_PATH", "CMAKE_PREFIX_PATH", "CMAKE_CROSSCOMPILING_EMULATOR"},
         toolchain.cmake_paths);
    if (platform.os == "windows") add_windows_settings(toolchain);
    return completed(std::move(toolchain), environment_);
  }

 private:
  [[nodiscard]] std::string get(const std::string& name) const {
    const auto found = variables_.find(name);
    return found == variables_.end() ? "" : found->second;
  }

  void copy(const Strings& names, std::map<std::string, std::string>& to) const {
    for (const std::string& name : names) {
      if (const std::string value = get(name); !value.empty() && !value.ends_with("-NOTFOUND")) to[name] = value;
    }
  }

  void add_windows_settings(Toolchain& toolchain) const {
    copy({"CMAKE_C_STANDARD_LIBRARIES", "CMAKE_CXX_STANDARD_LIBRARIES"}, toolchain.cmake_settings);
    copy({"CMAKE_RC_COMPILER", "CMAKE_DLLTOOL"}, toolchain.cmake_paths);
    if (!driver_.is_msvc()) return;
    copy({"CMAKE_LINKER", "CMAKE_MT"}, toolchain.cmake_paths);
    toolchain.cmake_settings["CMAKE_MSVC_RUNTIME_LIBRARY"] = msvc_setting("RUNTIME_LIBRARY");
  }

  // Such as MultiThreadedDLL. It is empty under the old policy, where the flags say it.
  [[nodiscard]] std::string msvc_setting(const std::string& name) const {
    const std::string variable = "CMAKE_MSVC_" + name;
    if (get(variable + "_DEFAULT").empty()) return {};
    return join(evaluated(variables_.contains(variable) ? variable : variable + "_DEFAULT", "CXX"), "");
  }

  // Those that CMake adds for the two variables. They are the same for a language that is not enabled.
  [[nodiscard]] Strings msvc_flags() const {
    Strings flags;
    for (const std::string name : {"RUNTIME_LIBRARY", "DEBUG_INFORMATION_FORMAT"}) {
      for (const char* language : {"C", "CXX"}) {
        add_unique(flags, listfile::list_items(get(
                              fmt::format("CMAKE_{}_COMPILE_OPTIONS_MSVC_{}_{}", language, name, msvc_setting(name)))));
      }
    }
    return flags;
  }

  // The items of a directory property. A generator expression may hold a list itself.
  [[nodiscard]] Strings evaluated(const std::string& property, const std::string& language) const {
    listfile::GeneratorFacts facts{{"CONFIG", configuration_},
                                   {"PLATFORM_ID", get("CMAKE_SYSTEM_NAME")},
                                   {"COMPILE_LANGUAGE", language},
                                   {"LINK_LANGUAGE", language}};
    for (const char* fact : {"C_COMPILER_ID", "CXX_COMPILER_ID", "C_COMPILER_VERSION", "CXX_COMPILER_VERSION"})
      facts[fact] = get(fmt::format("CMAKE_{}", fact));
    Strings items;
    std::string item;
    for (const std::string& piece : listfile::list_items(get(property))) {
      item += (item.empty() ? "" : ";") + piece;
      if (has_open_expression(item)) continue;
      if (const auto value = listfile::evaluate_generator_expressions(item, facts)) {
        append(items, listfile::list_items(*value));
      } else if (unknown_.insert(item).second) {
        reporter_.warning(
            fmt::format("stax cannot evaluate {} in {}, so packages are compiled without it", item, property));
      }
      item.clear();
    }
    return items;
  }

  [[nodiscard]] Strings options(const std::string& property, const std::string& language) const {
    Strings items;
    add_unique(items, evaluated(property, language));
    Strings words;
    for (const std::string& item : items) append(words, words_of_cmake_option(driver_, item));
    return words;
  }

  [[nodiscard]] Compiler compiler(const LanguageNames& language) const {
    const auto own = [&](std::string_view name) { return get(fmt::format("CMAKE_{}_{}", language.cmake, name)); };
    const bool is_enabled = !own("COMPILER_ID").empty();
    const auto flags = [&](const std::string& name, const std::string& otherwise) {
      return command_words(is_enabled || !own(name).empty() ? own(name) : otherwise + ' ' + own(name + "_INIT"));
    };
    Compiler compiler{.command = listfile::list_items(own("COMPILER")),
                      .launcher = listfile::list_items(own("COMPILER_LAUNCHER"))};
    if (compiler.command.empty()) compiler.command = command_words(environment_.get(language.compiler).value_or(""));
    append(compiler.command, command_words(own("COMPILER_ARG1")));
    const bool is_clang =
        (get("CMAKE_C_COMPILER_ID") + get("CMAKE_CXX_COMPILER_ID")).find("Clang") != std::string::npos;
    compiler.flags =
        driver_.spell(ToolchainPlaces{.target = is_clang ? own("COMPILER_TARGET") : "",
                                      .external_toolchain = is_clang ? own("COMPILER_EXTERNAL_TOOLCHAIN") : "",
                                      .sysroot = sysroot("COMPILE")});
    for (const std::string& text : evaluated("COMPILE_DEFINITIONS", language.cmake)) {
      append(compiler.flags, driver_.spell(CompileItem{.kind = CompileItem::Kind::define,
                                                       .value = std::string(without_define_flag(text))}));
    }
    append(compiler.flags, flags_of_add_definitions());
    for (const std::string& folder : listfile::list_items(own("STANDARD_INCLUDE_DIRECTORIES")))
      compiler.flags.push_back(driver_.system_include_flag(folder));
    if (!is_enabled) append(compiler.flags, driver_.language_flags(&language == &kCxx ? Language::cxx : Language::c));
    append(compiler.flags, flags("FLAGS", is_enabled ? "" : environment_.get(language.flags).value_or("")));
    if (!configuration_.empty())
      append(compiler.flags,
             flags("FLAGS_" + to_upper(configuration_), join(driver_.configuration_flags(configuration_), " ")));
    append(compiler.flags, msvc_flags());
    append(compiler.flags, options("COMPILE_OPTIONS", language.cmake));
    if (!own("STANDARD").empty()) {
      compiler.standard =
          driver_.spell(Standard{.language = &language == &kCxx ? Language::cxx : Language::c,
                                 .year = supported_standard(language.cmake),
                                 .has_extensions = own("EXTENSIONS").empty() || !listfile::is_off(own("EXTENSIONS"))});
    }
    return compiler;
  }

  [[nodiscard]] Compiler other_compiler(const LanguageNames& language) const {
    const auto own = [&](const std::string& name) { return get(fmt::format("CMAKE_{}_{}", language.cmake, name)); };
    const auto or_variable = [&](const std::string& value, const char* name) {
      return value.empty() ? command_words(environment_.get(name).value_or("")) : Strings{};
    };
    Compiler compiler{.command = listfile::list_items(own("COMPILER")),
                      .flags = command_words(own("FLAGS") + ' ' + own("FLAGS_" + to_upper(configuration_)))};
    append(compiler.command, or_variable(own("COMPILER"), language.compiler));
    append(compiler.flags, or_variable(own("COMPILER_ID") + own("FLAGS"), language.flags));
    // Where the project has not enabled the language, its options are not meant for it.
    if (!own("COMPILER_ID").empty()) append(compiler.flags, options("COMPILE_OPTIONS", language.cmake));
    return compiler;
  }

  [[nodiscard]] std::string sysroot(const std::string& step) const {
    const std::string own = get("CMAKE_SYSROOT_" + step);
    return own.empty() ? get("CMAKE_SYSROOT") : own;
  }

  // DEFINITIONS has all that add_definitions was given. Plain defines are in COMPILE_DEFINITIONS too.
  [[nodiscard]] Strings flags_of_add_definitions() const {
    std::string text = fmt::format(" {} ", get("DEFINITIONS"));
    for (const std::string& define : listfile::list_items(get("COMPILE_DEFINITIONS")))
      text = replace_all(text, fmt::format(" -D{} ", define), " ");
    return command_words(text);
  }

  // CMake takes an older standard if the compiler lacks the one that is asked for.
  [[nodiscard]] std::string supported_standard(const std::string& language) const {
    const std::string wanted = get(fmt::format("CMAKE_{}_STANDARD", language));
    const Strings newest_first{"26", "23", "20", "17", "14", "11"};
    const auto supported =
        std::find_if(std::ranges::find(newest_first, wanted), newest_first.end(), [&](const std::string& year) {
          return !get(fmt::format("CMAKE_{}{}_STANDARD_COMPILE_OPTION", language, year)).empty();
        });
    return supported == newest_first.end() ? wanted : *supported;
  }

  [[nodiscard]] Strings link_flags(const char* kind) const {
    const std::string name = fmt::format("CMAKE_{}_LINKER_FLAGS", kind);
    Strings flags = command_words(get(name) + ' ' + get(name + '_' + to_upper(configuration_)));
    append(flags, options("LINK_OPTIONS", "CXX"));
    // The libraries among them are the project's own business.
    for (const LinkItem& item : driver_.parse_link_flags(command_words(join(evaluated("LINK_FLAGS", "CXX"), " ")))) {
      if (item.kind == LinkItem::Kind::option || item.kind == LinkItem::Kind::flag) append(flags, words_in(item));
    }
    if (sysroot("LINK") != sysroot("COMPILE"))
      append(flags, driver_.spell(ToolchainPlaces{.sysroot = sysroot("LINK").empty() ? "/" : sysroot("LINK")}));
    return flags;
  }

  const Driver& driver_;
  const Environment& environment_;
  Reporter& reporter_;
  std::map<std::string, std::string> variables_;
  std::string configuration_;
  mutable std::set<std::string> unknown_;
};

}  // namespace

const Driver& driver_from_cmake(std::string_view variables, const Platform& platform) {
  std::map<std::string, std::string> values = variables_in(variables);
  for (const std::string start : {"CMAKE_C_COMPILER_", "CMAKE_CXX_COMPILER_"}) {
    if (values[start + "ID"] == "MSVC" || values[start + "FRONTEND_VARIANT"] == "MSVC")
      return msvc_driver(/*is_clang=*/values[start + "ID"] != "MSVC");
  }
  return driver_for({}, platform);
}

std::vector<Toolchain> toolchains_from_cmake(std::string_view variables, const Platform& platform,
                                             const std::string& configuration, const Environment& environment,
                                             Reporter& reporter) {
  CMakeToolchainReader reader(variables, driver_from_cmake(variables, platform), environment, reporter);
  if (configuration.empty()) reader.warn_of_unseen_definitions();
  std::vector<Toolchain> toolchains;
  if (!reader.defines(configuration)) static_cast<void>(usual_flags_of(gnu_driver(), configuration));
  for (const std::string& name : configuration.empty() ? reader.configurations() : Strings{configuration})
    toolchains.push_back(reader.read(name, platform));
  return toolchains;
}

}  // namespace stax

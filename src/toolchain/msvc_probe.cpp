#include "toolchain/msvc_probe.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "base/file_search.h"
#include "base/process.h"
#include "base/temporary.h"
#include "base/text.h"
#include "toolchain/msvc_call.h"
#include "toolchain/verbose_output.h"

namespace stax::msvc {
namespace {

// cl.exe cannot list its macros, so it is asked for those that tell its version, its target and its ABI.
constexpr std::string_view kProbedMacros =
    "_MSC_FULL_VER _MSC_BUILD __clang_version__ _MSVC_LANG __STDC_VERSION__ _MSVC_TRADITIONAL _M_X64 _M_IX86 _M_ARM "
    "_M_ARM64 _M_ARM64EC _M_IX86_FP __AVX__ __AVX2__ __AVX512F__ __MINGW32__ _MT _DLL _DEBUG _UCRT _CPPRTTI _CPPUNWIND "
    "_NATIVE_WCHAR_T_DEFINED _CHAR_UNSIGNED _CONTROL_FLOW_GUARD __MSVC_RUNTIME_CHECKS __SANITIZE_ADDRESS__ "
    "_MSVC_STL_VERSION _MSVC_STL_UPDATE _ITERATOR_DEBUG_LEVEL _LIBCPP_VERSION __GLIBCXX__";
constexpr std::string_view kMacroMark = "stax_macro ";

class Macros {
 public:
  explicit Macros(std::string_view output) {
    for (const std::string_view line : split(output, '\n')) {
      if (!line.starts_with(kMacroMark)) continue;
      const auto [name, value] = split_once(line.substr(kMacroMark.size() + 1), '"');
      values_.emplace(name, trim(replace_all(value, "\"", "")));
    }
  }

  [[nodiscard]] bool has(const std::string& name) const { return values_.contains(name); }
  [[nodiscard]] std::string value(const std::string& name) const { return has(name) ? values_.at(name) : ""; }
  [[nodiscard]] std::string text() const {
    std::string lines;
    for (const auto& [name, value] : values_) lines += fmt::format("{} {}\n", name, value);
    return lines;
  }

 private:
  std::map<std::string, std::string> values_;
};

std::string target_in(const Macros& macros) {
  const char* system = macros.has("__MINGW32__") ? "w64-windows-gnu" : "pc-windows-msvc";
  for (const auto& [macro, processor] :
       {std::pair("_M_ARM64EC", "arm64ec"), {"_M_ARM64", "aarch64"}, {"_M_ARM", "thumbv7"}, {"_M_IX86", "i686"}}) {
    if (macros.has(macro)) return fmt::format("{}-{}", processor, system);
  }
  return fmt::format("x86_64-{}", system);
}

std::string cxx_library_in(const Macros& macros) {
  Strings parts;
  if (macros.has("_MSVC_STL_VERSION"))
    parts = {fmt::format("Microsoft STL {} ({})", macros.value("_MSVC_STL_VERSION"), macros.value("_MSVC_STL_UPDATE"))};
  if (macros.has("_LIBCPP_VERSION")) parts = {"libc++ " + macros.value("_LIBCPP_VERSION")};
  if (macros.has("__GLIBCXX__")) parts = {fmt::format("libstdc++ ({})", macros.value("__GLIBCXX__"))};
  if (macros.has("_ITERATOR_DEBUG_LEVEL"))
    parts.push_back("iterator debug level " + macros.value("_ITERATOR_DEBUG_LEVEL"));
  return join(parts, ", ");
}

std::string hash_with_variables(std::string text, const Strings& names, const Environment& environment) {
  for (const std::string& name : names) text += fmt::format("\n{}={}", name, environment.get(name).value_or(""));
  return Digest::of(text).hex().substr(0, 32);
}

}  // namespace

std::string probe_source() {
  std::string source = fmt::format(R"(#include "{}"
#ifdef __has_include
#if __has_include(<stdio.h>)
#include <stdio.h>
#endif
#if defined(__cplusplus) && __has_include(<cstddef>)
#include <cstddef>
#endif
#endif
)",
                                   kProbeHeader);
  for (const std::string_view name : split(kProbedMacros, ' '))
    source += fmt::format("#ifdef {0}\n{1}\"{0}\" {0}\n#endif\n", name, kMacroMark);
  return source;
}

// The compiler's banner would tell its version too, but in the user's language.
CompilerIdentity read_probe(std::string_view output) {
  const Macros macros(output);
  CompilerIdentity identity{.target = target_in(macros),
                            .c_library = fmt::format("MultiThreaded{}{}", macros.has("_DEBUG") ? "Debug" : "",
                                                     macros.has("_DLL") ? "DLL" : ""),
                            .cxx_library = cxx_library_in(macros),
                            .effect = macros.text(),
                            .include_note = include_note_in(output, kProbeHeader)};
  if (macros.has("_MSC_FULL_VER")) identity.version = "MSVC " + macros.value("_MSC_FULL_VER");
  if (macros.has("__clang_version__")) identity.version = "clang-cl " + macros.value("__clang_version__");
  for (const std::string_view line : split(output, '\n')) {
    const auto header = header_in(line, identity.include_note);
    if (header && !header->is_missing && !to_lower(header->name).ends_with(kProbeHeader))
      add_unique(identity.basic_headers, {fs::path(header->name).lexically_normal()});
  }
  return identity;
}

Strings folders_in_variable(const Environment& environment, const std::string& name) {
  const std::string list = replace_all(environment.get(name).value_or(""), "\\", "/");
  Strings folders;
  for (const fs::path folder : split(list, ';')) {
    if (!folder.empty()) add_unique(folders, {(folder / "").lexically_normal().parent_path()});
  }
  return folders;
}

ProbeAnswer<CompilerIdentity> probe_compiler(const Driver& driver, const Strings& command, Language language,
                                             const Environment& environment) {
  const std::string& compiler = command.front();
  const bool is_clang = driver.family() == Driver::Family::clang_cl;
  const TemporaryFolder scratch(fs::temp_directory_path());
  update_files({{scratch.path() / "probe.c", probe_source()}, {scratch.path() / kProbeHeader, ""}});
  const auto preprocess = [&](Strings words) {
    if (is_clang) words.emplace_back("-v");
    append(words, {"-nologo", "-EP", "-showIncludes", language == Language::c ? "-TC" : "-TP", "./probe.c"});
    return run_command({words, "", scratch.path()}, environment);
  };
  const CommandResult result = preprocess(command);
  CompilerIdentity identity = read_probe(result.output + '\n' + result.errors);
  if (result.status != 0 || identity.version.empty() || identity.include_note.empty())
    throw unknown_compiler(compiler, result.errors);

  const VerboseOutput told(result.errors);
  identity.effect = hash_with_variables(identity.effect + told.back_end_flags(), {"CL", "_CL_"}, environment);
  if (is_clang) {
    // It has headers of its own, and can find those of Visual Studio without INCLUDE.
    Strings plain = command;
    std::erase_if(plain, [&](const std::string& flag) { return !driver.path_in(flag).start.empty(); });
    identity.default_include_folders =
        plain == command ? told.include_folders : VerboseOutput(preprocess(plain).errors).include_folders;
    identity.is_wrapper = !told.comes_from(compiler) || !told.settings_files.empty();
  } else {
    const bool ignores_variables = std::ranges::count(command, "-X", as_option) > 0;
    for (const std::string& name : ignores_variables ? Strings{} : Strings{"INCLUDE", "EXTERNAL_INCLUDE"})
      add_unique(identity.default_include_folders, folders_in_variable(environment, name));
    identity.is_wrapper = read_part(compiler, 0, 2) != "MZ";
  }
  Strings sources = places_of_headers(identity.basic_headers, identity.default_include_folders);
  sources.push_back(compiler);
  return {identity, sources};
}

// This linker has no folders of its own, so it need not run.
ProbeAnswer<LinkerIdentity> probe_linker(const Strings& command, const Environment& environment) {
  return {{.effect = hash_with_variables("", {"LINK", "_LINK_"}, environment),
           .library_folders = folders_in_variable(environment, "LIB"),
           .programs = {command.front()}},
          {command.front()}};
}

}  // namespace stax::msvc

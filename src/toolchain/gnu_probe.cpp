#include "toolchain/gnu_probe.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/os.h"
#include "base/process.h"
#include "base/temporary.h"
#include "base/text.h"

namespace stax {
namespace {

constexpr const char* kProbeSource = R"(#include <limits.h>
#ifdef __cplusplus
#if __has_include(<cstddef>)
#include <cstddef>
#endif
#endif
)";

void read_macros(const Strings& macros, CompilerIdentity& identity) {
  const auto value = [&](std::string_view name) {
    const std::string start = fmt::format("#define {} ", name);
    const auto found = std::ranges::lower_bound(macros, start);
    return found != macros.end() && found->starts_with(start) ? found->substr(start.size()) : "";
  };
  identity.is_big_endian = value("__BYTE_ORDER__") == "__ORDER_BIG_ENDIAN__";
  if (!value("__GLIBC__").empty())
    identity.c_library = fmt::format("glibc {}.{}", value("__GLIBC__"), value("__GLIBC_MINOR__"));
  if (!value("_LIBCPP_VERSION").empty()) identity.cxx_library = "libc++ " + value("_LIBCPP_VERSION");
  if (!value("__GLIBCXX__").empty()) {
    identity.cxx_library = fmt::format("libstdc++ {} ({}){}", value("_GLIBCXX_RELEASE"), value("__GLIBCXX__"),
                                       value("_GLIBCXX_USE_CXX11_ABI") == "0" ? ", old ABI" : "");
  }
}

// A wrapper or a configuration file may add flags that no macro tells of.
std::string back_end_flags(const Strings& command) {
  std::string flags;
  for (const std::string& word : command) {
    const bool is_flag = word.size() > 1 && word[0] == '-' && std::string_view("fmOgs").find(word[1]) != word.npos;
    if (is_flag && word.find('/') == word.npos && !is_about_diagnostics(gnu_driver().role_of(word)))
      flags += word + '\n';
  }
  return flags;
}

// Reads what -v prints. Gives the command of the back end.
Strings read_verbose_output(std::string_view output, CompilerIdentity& identity) {
  Strings back_end;
  bool lists_folders = false;
  for (const std::string_view line : split(output, '\n')) {
    const bool names_version = line.starts_with("gcc version ") || line.find("clang version ") != line.npos;
    if (names_version && identity.version.empty()) identity.version = trim(line);
    if (line.starts_with("Target: ")) identity.target = line.substr(8);
    if (line.starts_with(' ') && line.find(" -E ") != line.npos) back_end = shell_words(line);
    if (lists_folders && line.starts_with(' '))
      identity.default_include_folders.push_back(fs::path(trim(line)).lexically_normal());
    lists_folders = line.starts_with("#include ") || (lists_folders && line.starts_with(' '));
  }
  return back_end;
}

}  // namespace

ProbeAnswer probe_gnu_compiler(Strings command, Language language, const Environment& environment) {
  const std::string compiler = command.front();
  const auto path_in_flag = [](const std::string& flag) { return gnu_driver().path_in(flag).path; };
  const TemporaryFolder scratch(fs::temp_directory_path());
  append(command,
         {"-x", language == Language::c ? "c" : "c++", "-E", "-dM", "-v", "-MD", "-MF", "rules", "-MT", "probe", "-"});
  const CommandResult result = run_command({command, kProbeSource, scratch.path()}, environment);
  ProbeAnswer answer;
  CompilerIdentity& identity = answer.identity;
  const Strings back_end = read_verbose_output(result.errors, identity);
  if (result.status != 0 || identity.version.empty()) {
    std::string reason = "it is neither GCC nor Clang";
    for (const std::string_view line : split(result.errors, '\n')) {
      if (line.find("error: ") != line.npos || line.find(": not found") != line.npos) reason = line;
    }
    throw Error(ErrorKind::local_io, fmt::format("stax cannot tell what the compiler {} is: {}", compiler, reason),
                "correct the compiler or its flags, or set STAX_BUILD=subproject");
  }
  Strings macros;
  for (const std::string_view line : split(result.output, '\n')) {
    if (line.starts_with("#define ")) macros.emplace_back(line);
  }
  std::ranges::sort(macros);
  read_macros(macros, identity);
  std::erase_if(identity.default_include_folders, [&](const std::string& folder) {
    return std::ranges::count(command, fs::path(folder), path_in_flag) > 0;
  });

  std::string effect = join(macros, "\n") + back_end_flags(back_end);
  Strings files = files_in_make_rules(read_file(scratch.path() / "rules").value_or(""));
  std::erase_if(files, [](const std::string& file) { return !file.starts_with('/'); });
  for (const std::string& header : files) effect += Inputs().hash(header).hex();
  identity.effect = Digest::of(effect).hex().substr(0, 32);
  files.push_back(compiler);
  if (!back_end.empty()) files.push_back(back_end.front());
  for (const std::string& word : command) {
    if (fs::is_regular_file(path_in_flag(word))) files.push_back(path_in_flag(word));
  }
  for (const std::string& file : files) answer.stamps[file] = change_stamp(file);
  return answer;
}

std::vector<fs::path> gnu_library_folders(Strings command, const Environment& environment) {
  command.emplace_back("-print-search-dirs");
  const std::string output = run_command({command}, environment).output;
  std::vector<fs::path> folders;
  for (const std::string_view line : split(output, '\n')) {
    if (!line.starts_with("libraries: ")) continue;
    for (const std::string_view folder : split(split_once(line, '=').second, ':'))
      folders.push_back(fs::weakly_canonical(folder));
  }
  return folders;
}

Strings files_in_make_rules(std::string_view rules) {
  Strings files(1);
  for (std::size_t at = 0; at < rules.size(); ++at) {
    const std::string_view rest = rules.substr(at, 2);
    if (rest == "\\ " || rest == "\\#" || rest == "$$") {
      files.back() += rules[++at];
    } else if (rest[0] != ' ' && rest[0] != '\n' && rest != "\\\n" && rest != ": " && rest != ":\n") {
      files.back() += rest[0];
    } else if (!files.back().empty()) {
      files.emplace_back();
    }
  }
  std::erase(files, "");
  return files;
}

}  // namespace stax

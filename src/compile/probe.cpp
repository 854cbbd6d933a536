#include "compile/probe.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <nlohmann/json.hpp>

#include "base/json.h"
#include "base/os.h"
#include "base/process.h"
#include "base/temporary.h"
#include "base/text.h"
#include "compile/flags.h"

namespace stax {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(CompilerIdentity, version, target, c_library, cxx_library, effect,
                                   default_include_folders)

namespace {

constexpr const char* kProbeSource = R"(#include <limits.h>
#ifdef __cplusplus
#if __has_include(<cstddef>)
#include <cstddef>
#endif
#endif
)";

struct ProbeAnswer {
  CompilerIdentity identity;
  std::map<std::string, std::string> stamps;  // of the files that it came from
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(ProbeAnswer, identity, stamps)

void name_libraries(const Strings& macros, CompilerIdentity& identity) {
  const auto value = [&](std::string_view name) {
    const std::string start = fmt::format("#define {} ", name);
    const auto found = std::ranges::lower_bound(macros, start);
    return found != macros.end() && found->starts_with(start) ? found->substr(start.size()) : "";
  };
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
    if (is_flag && word.find('/') == word.npos && !is_diagnostic_flag(word)) flags += word + '\n';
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

ProbeAnswer run_probe(Strings command, Language language, const Environment& environment) {
  const std::string compiler = command.front();
  const TemporaryFolder scratch(fs::temp_directory_path());
  append(command,
         {"-x", language == Language::c ? "c" : "c++", "-E", "-dM", "-v", "-MD", "-MF", "rules", "-MT", "probe", "-"});
  const CommandResult result = run_command({command, kProbeSource, scratch.path()}, build_environment(environment));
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
  name_libraries(macros, identity);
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

std::optional<ProbeAnswer> kept_answer(const fs::path& file) try {
  const ProbeAnswer answer = Json::from_cbor(read_file(file).value_or(""));
  const auto stays = [](const auto& stamp) { return change_stamp(stamp.first) == stamp.second; };
  return std::ranges::all_of(answer.stamps, stays) ? std::optional(answer) : std::nullopt;
} catch (const Json::exception&) {
  return std::nullopt;
}

bool is_script(const fs::path& program) {
  FileStream bytes(program);
  return bytes.next().starts_with("#!");
}

}  // namespace

CompilerIdentity CompilerProbe::identify(const Compiler& compiler, Language language) const {
  if (compiler.command.empty()) return {};
  Strings command = compiler.command;
  if (!compiler.standard.empty()) command.push_back(compiler.standard);
  append(command, compiler.flags);
  // A link to ccache finds the compiler on PATH, and one store may serve several machines.
  std::string question =
      fmt::format("{}\n{}\n{}", static_cast<int>(language), join(command, "\n"), environment_.get("PATH").value_or(""));
  if (question.find("=native") != std::string::npos) question += boot_id();
  const fs::path file = store_.section(Section::toolchains) / Digest::of(question).hex();

  // What a script does may depend on anything.
  std::optional<ProbeAnswer> answer = may_run_ && is_script(command.front()) ? std::nullopt : kept_answer(file);
  if (!answer && !may_run_) throw Error(ErrorKind::local_io, command.front() + " has to be probed");
  if (!answer) {
    answer = run_probe(command, language, environment_);
    std::string bytes;
    Json::to_cbor(*answer, bytes);
    try {
      store_.write_note(file, bytes);
    } catch (const Error&) {
      // A store that cannot be written still has its entries.
    }
  }
  for (const auto& [path, stamp] : answer->stamps) environment_.inputs().note_stamp(path);
  return answer->identity;
}

std::string CompilerProbe::processor(const Toolchain& toolchain) const {
  const bool has_c = !toolchain.c.command.empty();
  Compiler native = has_c ? toolchain.c : toolchain.cxx;
  native.flags.emplace_back(toolchain.platform.architecture.starts_with("ppc") ? "-mcpu=native" : "-march=native");
  return identify(native, has_c ? Language::c : Language::cxx).effect;
}

Environment build_environment(const Environment& environment) {
  constexpr std::array kNames{"PATH",          "HOME",    "TMPDIR",        "USER", "LD_LIBRARY_PATH",
                              "DEVELOPER_DIR", "SDKROOT", "QEMU_LD_PREFIX"};
  constexpr std::array kStarts{"XDG_", "CCACHE_", "SCCACHE_", "DISTCC_", "ICECC_", "BUILDCACHE_"};
  Environment kept;
  for (const auto& [name, value] : environment.variables()) {
    const bool is_for_a_launcher =
        std::ranges::any_of(kStarts, [&name = name](const char* start) { return name.starts_with(start); });
    if (is_for_a_launcher || std::ranges::count(kNames, name) > 0 || to_lower(name).ends_with("_proxy"))
      kept.set(name, value);
  }
  kept.set("LC_ALL", "C");
  return kept;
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

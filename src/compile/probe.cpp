#include "compile/probe.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <nlohmann/json.hpp>

#include "base/json.h"
#include "base/os.h"
#include "base/process.h"
#include "base/text.h"

namespace stax {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(CompilerIdentity, version, target, c_library, cxx_library, effect,
                                   default_include_folders, forced_include_folders, basic_headers, include_note,
                                   is_big_endian, is_wrapper)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(LinkerIdentity, effect, library_folders, libraries, programs)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(InstalledFiles, packages, paths)

namespace {

using Stamps = std::map<std::string, std::string>;

// To be raised when an identity gets another field, since an older stax may share the store.
constexpr std::string_view kFormOfAnswers = "2";
constexpr const char* kDpkgStatus = "/var/lib/dpkg/status";

// What a folder holds is for the record to tell.
std::string stamp_of_source(const std::string& path) {
  std::error_code absent;
  return fs::is_directory(path, absent) ? "folder" : change_stamp(path);
}

Json kept_answer(const fs::path& file) try {
  Json answer = Json::from_cbor(read_file(file).value_or(""));
  const auto stays = [](const auto& stamp) { return stamp_of_source(stamp.first) == stamp.second; };
  return std::ranges::all_of(answer.at("stamps").get<Stamps>(), stays) && answer.contains("answer") ? answer : Json();
} catch (const Json::exception&) {
  return {};
}

bool may_be_kept(const CompilerIdentity& compiler) { return !compiler.is_wrapper; }
bool may_be_kept(const auto& /*answer*/) { return true; }

Strings command_of(const Compiler& compiler) {
  Strings command = compiler.command;
  if (!compiler.standard.empty()) command.push_back(compiler.standard);
  append(command, compiler.flags);
  return command;
}

// Debian has /lib as a link to /usr/lib, and lists each file by one of its two names.
Strings spellings_of_files(const Strings& files) {
  Strings spellings;
  for (const fs::path file : files) {
    const std::string real = fs::weakly_canonical(file.parent_path()) / file.filename();
    add_unique(spellings,
               {file, real, real.starts_with("/usr/lib") ? real.substr(4) : real, fs::weakly_canonical(file)});
  }
  return spellings;
}

InstalledFiles ask_dpkg(const Strings& files, const Environment& environment) {
  const auto lines_of = [&](const char* question, const Strings& subjects) {
    Strings command{"dpkg-query", question, "--"};
    append(command, subjects);
    const std::string output = run_command({command}, environment).output;
    const std::vector<std::string_view> lines = split(output, '\n');
    return Strings(lines.begin(), lines.end());
  };
  InstalledFiles installed;
  for (const std::string& line : lines_of("--search", spellings_of_files(files))) {
    if (!contains(line, ": /") || contains(line, "diversion ")) continue;
    add_unique(installed.packages, shell_words(replace_all(line.substr(0, line.find(": /")), ",", " ")));
  }
  for (const std::string& line : installed.packages.empty() ? Strings{} : lines_of("--listfiles", installed.packages)) {
    if (line.starts_with('/') && !line.starts_with("/usr/share/doc/") && !line.starts_with("/usr/share/man/"))
      installed.paths.push_back(line.starts_with("/lib") ? "/usr" + line : line);
  }
  return installed;
}

}  // namespace

void CompilerProbe::require_leave_to_run(const std::string& program) const {
  if (!may_run_) throw Error(ErrorKind::local_io, program + " has to be probed");
}

// The question starts with the program to ask.
template <typename Identity, typename Ask>
Identity CompilerProbe::answer_to(const Strings& question, const Ask& ask) const {
  const fs::path file = store_.section(Section::toolchains) / Digest::of(join(question, "\n")).hex();
  Json kept = kept_answer(file);
  if (kept.is_null()) {
    require_leave_to_run(question.front());
    const ProbeAnswer<Identity> answer = ask();
    if (!may_be_kept(answer.identity)) return answer.identity;
    Stamps stamps;
    for (const std::string& source : answer.sources) stamps[source] = stamp_of_source(source);
    kept = {{"answer", answer.identity}, {"stamps", stamps}};
    std::string bytes;
    Json::to_cbor(kept, bytes);
    try {
      store_.write_note(file, bytes);
    } catch (const Error&) {
      // A store that cannot be written still has its results.
    }
  }
  for (const auto& source : kept.at("stamps").items()) environment_.inputs().note_stamp(source.key());
  return kept.at("answer");
}

Strings CompilerProbe::question_for(const Driver& driver, std::string_view topic, Strings command) const {
  // One store may serve several machines.
  if (std::ranges::any_of(command, [](const std::string& word) { return word.ends_with("=native"); }))
    command.push_back(boot_id());
  append(command, {std::string(topic), std::string(kFormOfAnswers)});
  for (const std::string& name : driver.variables()) command.push_back(environment_.get(name).value_or(""));
  return command;
}

CompilerIdentity CompilerProbe::identify(const Driver& driver, const Compiler& compiler, Language language) const {
  if (compiler.command.empty()) return {};
  const Strings command = command_of(compiler);
  return answer_to<CompilerIdentity>(question_for(driver, cmake_name_of(language), command), [&] {
    auto answer = driver.probe(command, language, compiler_environment(environment_));
    answer.identity.is_wrapper = answer.identity.is_wrapper || compiler.command.size() > 1;
    return answer;
  });
}

LinkerIdentity CompilerProbe::identify_linker(const Toolchain& toolchain, const CompilerIdentity& compiler) const {
  Strings command = command_of(toolchain.compiler_of(toolchain.first_language()));
  if (compiler.version.empty()) return {};
  if (toolchain.driver->is_msvc()) command = {toolchain.path_of("CMAKE_LINKER")};
  append(command, toolchain.program_link_flags);
  const auto ask = [&] { return toolchain.driver->probe_linker(command, compiler_environment(environment_)); };
  if (compiler.is_wrapper) return ask().identity;
  return answer_to<LinkerIdentity>(question_for(*toolchain.driver, "link", command), ask);
}

std::string CompilerProbe::version_of(Strings command) const {
  require_leave_to_run(command.front());
  command.emplace_back("--version");
  return run_command({command}, compiler_environment(environment_)).output;
}

std::string CompilerProbe::processor(const Toolchain& toolchain) const {
  Compiler native = toolchain.compiler_of(toolchain.first_language());
  native.flags.push_back(toolchain.driver->native_tuning_flag(toolchain.platform));
  return identify(*toolchain.driver, native, toolchain.first_language()).effect;
}

InstalledFiles CompilerProbe::installed_with(const Strings& files) const {
  const auto dpkg = find_program("dpkg-query", environment_);
  if (!dpkg || files.empty()) return {};
  Strings question{*dpkg};
  append(question, files);
  return answer_to<InstalledFiles>(question, [&] {
    return ProbeAnswer<InstalledFiles>{ask_dpkg(files, build_environment(environment_)), {kDpkgStatus}};
  });
}

Strings CompilerProbe::module_folders() const {
  const auto program = find_program("pkg-config", environment_);
  if (!program) return {};
  return answer_to<Strings>({*program}, [&] {
    const std::string path =
        run_command({{*program, "--variable=pc_path", "pkg-config"}}, build_environment(environment_)).output;
    return ProbeAnswer<Strings>{split_path_list(trim(path)), {*program}};
  });
}

Environment compiler_environment(Environment environment) {
  const Environment::Variables all = environment.variables();
  for (const auto& [name, value] : all) {
    if (is_listed("STAX_* DOCKER_AUTH_CONFIG DEPENDENCIES_OUTPUT SUNPRO_DEPENDENCIES MAKEFLAGS", name))
      environment.unset(name);
  }
  environment.set("LC_ALL", "C");
  environment.set("VSLANG", kEnglishInVisualStudio);
  return environment;
}

Environment build_environment(const Environment& environment) {
  constexpr std::array kNames{"PATH",          "HOME",    "TMPDIR",        "USER", "LD_LIBRARY_PATH",
                              "DEVELOPER_DIR", "SDKROOT", "QEMU_LD_PREFIX"};
  constexpr std::array kStarts{"XDG_", "CCACHE_", "SCCACHE_", "DISTCC_", "ICECC_", "BUILDCACHE_"};
  constexpr std::string_view kOfWindows =
      "APPDATA COMMONPROGRAM* COMSPEC LOCALAPPDATA NUMBER_OF_PROCESSORS OS PATHEXT PROCESSOR_ARCHITE* PROGRAMDATA "
      "PROGRAMFILES* PROGRAMW6432 SYSTEMDRIVE SYSTEMROOT TEMP TMP USERNAME USERPROFILE WINDIR";
  Environment kept;
  for (const auto& [name, value] : environment.variables()) {
    const bool is_for_a_launcher =
        std::ranges::any_of(kStarts, [&name = name](const char* start) { return name.starts_with(start); });
    if (is_for_a_launcher || (kOnWindows && is_listed(kOfWindows, name)) || std::ranges::count(kNames, name) > 0 ||
        to_lower(name).ends_with("_proxy"))
      kept.set(name, value);
  }
  kept.set("LC_ALL", "C");
  return kept;
}

}  // namespace stax

#include "compile/probe.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <nlohmann/json.hpp>

#include "base/json.h"
#include "base/os.h"
#include "base/stream.h"
#include "base/text.h"

namespace stax {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(CompilerIdentity, version, target, c_library, cxx_library, effect,
                                   default_include_folders, is_big_endian)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(ProbeAnswer, identity, stamps)

namespace {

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

CompilerIdentity CompilerProbe::identify(const Driver& driver, const Compiler& compiler, Language language) const {
  if (compiler.command.empty()) return {};
  Strings command = compiler.command;
  if (!compiler.standard.empty()) command.push_back(compiler.standard);
  append(command, compiler.flags);
  // A link to ccache finds the compiler on PATH, and one store may serve several machines.
  std::string question =
      fmt::format("{}\n{}\n{}", static_cast<int>(language), join(command, "\n"), environment_.get("PATH").value_or(""));
  if (std::ranges::any_of(command, [](const std::string& word) { return word.ends_with("=native"); }))
    question += boot_id();
  const fs::path file = store_.section(Section::toolchains) / Digest::of(question).hex();

  // What a script does may depend on anything.
  std::optional<ProbeAnswer> answer = may_run_ && is_script(command.front()) ? std::nullopt : kept_answer(file);
  if (!answer && !may_run_) throw Error(ErrorKind::local_io, command.front() + " has to be probed");
  if (!answer) {
    answer = driver.probe(command, language, build_environment(environment_));
    std::string bytes;
    Json::to_cbor(*answer, bytes);
    try {
      store_.write_note(file, bytes);
    } catch (const Error&) {
      // A store that cannot be written still has its results.
    }
  }
  for (const auto& [path, stamp] : answer->stamps) environment_.inputs().note_stamp(path);
  return answer->identity;
}

std::string CompilerProbe::processor(const Toolchain& toolchain) const {
  const bool has_c = !toolchain.c.command.empty();
  Compiler native = has_c ? toolchain.c : toolchain.cxx;
  native.flags.push_back(toolchain.driver->native_tuning_flag(toolchain.platform));
  return identify(*toolchain.driver, native, has_c ? Language::c : Language::cxx).effect;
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

}  // namespace stax

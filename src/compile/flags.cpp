#include "compile/flags.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "base/sha256.h"
#include "base/text.h"
#include "buildfiles/install_rules.h"

namespace stax {
namespace {

// What stands behind these is a part of the toolchain, and the probe sees its effect.
constexpr std::array<std::string_view, 4> kToolchainFlags{"--sysroot=", "-isysroot", "--gcc-toolchain=", "-B"};
constexpr std::array<std::string_view, 21> kPathFlags{"-I",
                                                      "-isystem",
                                                      "-iquote",
                                                      "-idirafter",
                                                      "-include",
                                                      "-imacros",
                                                      "-L",
                                                      "-T",
                                                      "@",
                                                      "-specs=",
                                                      "--specs=",
                                                      "--config=",
                                                      "-fplugin=",
                                                      "-fpass-plugin=",
                                                      "-fsanitize-ignorelist=",
                                                      "-fsanitize-blacklist=",
                                                      "-fprofile-use=",
                                                      "-fprofile-instr-use=",
                                                      "-fprofile-sample-use=",
                                                      "-Wl,--version-script=",
                                                      "--ld-path="};

template <std::size_t kSize>
std::string_view start_among(const std::array<std::string_view, kSize>& starts, std::string_view flag) {
  const auto found = std::ranges::find_if(starts, [&](std::string_view start) { return flag.starts_with(start); });
  return found == starts.end() ? std::string_view() : *found;
}

bool is_for_own_outputs(std::string_view flag) {
  constexpr std::array<std::string_view, 8> kStarts{
      "-ffile-prefix-map=",     "-fdebug-prefix-map=",      "-fmacro-prefix-map=",     "-fprofile-prefix-map=",
      "-fcoverage-prefix-map=", "-fdebug-compilation-dir=", "-ffile-compilation-dir=", "-save-temps"};
  return !start_among(kStarts, flag).empty() || flag == "-MD" || flag == "-MMD" || flag == "-MP" || flag == "-pipe" ||
         flag == "-gsplit-dwarf";
}

// Build folders change with each build, and hold no input.
void hash_headers(const fs::path& folder, const Inputs& inputs, Sha256& hash) {
  for (const std::string& name : inputs.list(folder)) {
    const fs::path path = folder / name;
    std::error_code ignored;
    if (name.starts_with('.')) continue;
    if (fs::is_directory(fs::symlink_status(path, ignored))) {
      if (fs::exists(path / "CMakeFiles", ignored) || fs::exists(path / "meson-info", ignored)) continue;
      hash.update(name + "/(");
      hash_headers(path, inputs, hash);
      hash.update(")");
    } else if (is_includable(name) && inputs.is_file(path) && !inputs.is_program(path)) {
      hash.update(name + ' ' + inputs.hash(path).hex());
    }
  }
}

std::string hash_of_what_is_at(const fs::path& path, bool has_libraries, const Inputs& inputs) {
  if (inputs.is_file(path)) return inputs.hash(path).hex();
  Sha256 hash;
  if (!has_libraries) hash_headers(path, inputs, hash);
  for (const std::string& name : has_libraries ? inputs.list(path) : Strings{}) {
    const bool is_library = name.ends_with(".a") || name.ends_with(".so") || name.ends_with(".dylib");
    if (is_library && inputs.is_file(path / name)) hash.update(name + ' ' + inputs.hash(path / name).hex());
  }
  return hash.finish().hex();
}

}  // namespace

bool is_diagnostic_flag(std::string_view flag) {
  constexpr std::array<std::string_view, 10> kStarts{"-W",
                                                     "-pedantic",
                                                     "--pedantic",
                                                     "-fdiagnostics-",
                                                     "-fno-diagnostics-",
                                                     "-fcolor-diagnostics",
                                                     "-fno-color-diagnostics",
                                                     "-fmax-errors=",
                                                     "-ferror-limit",
                                                     "-fmessage-length"};
  const bool is_for_another_tool = flag.starts_with("-Wl,") || flag.starts_with("-Wa,") || flag.starts_with("-Wp,");
  return flag == "-w" || (!is_for_another_tool && !start_among(kStarts, flag).empty());
}

Strings flags_for_packages(const Strings& flags) {
  Strings kept;
  for (std::size_t i = 0; i < flags.size(); ++i) {
    std::string flag = flags[i];
    const bool has_next = i + 1 < flags.size();
    if (has_next && (flag.starts_with("-X") || flag == "-mllvm")) {  // the next word is not for the driver
      append(kept, {flag, flags[++i]});
      continue;
    }
    if (flag == "--sysroot") flag += '=';
    const bool lacks_its_value = flag == "-D" || flag == "-U" || flag == start_among(kPathFlags, flag) ||
                                 flag == start_among(kToolchainFlags, flag);
    if (has_next && lacks_its_value) flag += flags[++i];
    // A package is compiled in another folder.
    if (const fs::path path = path_in_flag(flag); !path.empty() && fs::exists(path))
      flag = std::string(start_among(kPathFlags, flag)) + fs::absolute(path).string();
    if (!flag.empty() && !is_diagnostic_flag(flag) && !is_for_own_outputs(flag)) kept.push_back(std::move(flag));
  }
  return kept;
}

fs::path path_in_flag(std::string_view flag) {
  const std::string_view start = start_among(kPathFlags, flag);
  return start.empty() ? fs::path() : fs::path(flag.substr(start.size()));
}

std::string flags_without_paths(const Strings& flags, const Inputs& inputs) {
  Strings words;
  for (const std::string& flag : flags) {
    if (const fs::path path = path_in_flag(flag); path.is_absolute()) {
      words.push_back(fmt::format("{}<{:.16}>", start_among(kPathFlags, flag),
                                  hash_of_what_is_at(path, flag.starts_with("-L"), inputs)));
    } else if (start_among(kToolchainFlags, flag).empty()) {
      words.push_back(is_word(flag, "_./:@+,-=") ? flag : shell_quoted(flag));
    }
  }
  return join(words, " ");
}

Strings words_of_cmake_option(std::string_view option) {
  if (option.starts_with("LINKER:SHELL:")) return {"-Wl," + join(shell_words(option.substr(13)), ",")};
  if (option.starts_with("LINKER:")) return {fmt::format("-Wl,{}", option.substr(7))};
  return option.starts_with("SHELL:") ? shell_words(option.substr(6)) : Strings{std::string(option)};
}

}  // namespace stax

#include "compile/flags.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/sha256.h"
#include "base/text.h"
#include "buildfiles/install_rules.h"
#include "toolchain/binary_format.h"

namespace stax {
namespace {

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
    if (is_library(name) && inputs.is_file(path / name)) hash.update(name + ' ' + inputs.hash(path / name).hex());
  }
  return hash.finish().hex();
}

}  // namespace

Strings flags_for_packages(const Driver& driver, const Strings& flags) {
  Strings kept;
  for (Strings& flag : driver.split_flags(flags)) {
    const FlagRole role = driver.role_of(flag.front());
    if (is_about_diagnostics(role) || role == FlagRole::own_outputs) continue;
    // A package is compiled in another folder.
    if (const PathFlag named = driver.path_in(flag.front()); !named.path.empty() && fs::exists(named.path))
      flag.front() = named.start + fs::absolute(named.path).string();
    append(kept, flag);
  }
  return kept;
}

std::string flags_without_paths(const Driver& driver, const Strings& flags, const Inputs& inputs) {
  Strings words;
  for (const std::string& flag : flags) {
    if (const PathFlag named = driver.path_in(flag); named.path.is_absolute()) {
      words.push_back(
          fmt::format("{}<{:.16}>", named.start,
                      hash_of_what_is_at(named.path, named.kind == PathFlag::Kind::library_folder, inputs)));
    } else if (driver.role_of(flag) != FlagRole::toolchain_path) {
      words.push_back(is_word(flag, "_./:@+,-=") ? flag : shell_quoted(flag));
    }
  }
  return join(words, " ");
}

Strings words_of_cmake_option(const Driver& driver, std::string_view option) {
  const auto [prefix, rest] = split_once(option, ':');
  if (prefix == "SHELL") return shell_words(rest);
  if (prefix != "LINKER") return {std::string(option)};
  return {
      driver.for_linker(rest.starts_with("SHELL:") ? words_of_cmake_option(driver, rest) : Strings{std::string(rest)})};
}

std::string_view without_define_flag(std::string_view definition) {
  return definition.substr(definition.starts_with("-D") ? 2 : 0);
}

}  // namespace stax

#include "compile/flags.h"

#include "base/text.h"

namespace stax {

Strings flags_for_packages(const Driver& driver, const Strings& flags, const Inputs& inputs) {
  Strings kept;
  for (Strings& flag : driver.split_flags(driver.adjusted(driver.expanded(flags, inputs), {}))) {
    const FlagRole role = driver.role_of(flag.front());
    if (is_about_diagnostics(role) || role == FlagRole::own_outputs) continue;
    // A package is compiled in another folder.
    if (const PathFlag named = driver.path_in(flag.front()); !named.path.empty() && fs::exists(named.path))
      flag.front() = named.start + fs::absolute(named.path).string();
    append(kept, flag);
  }
  return kept;
}

std::string flags_without_paths(const Driver& driver, const Strings& flags, const Places& places) {
  Strings words;
  for (const std::string& flag : flags) {
    if (const PathFlag named = driver.path_in(flag); named.path.is_absolute()) {
      words.push_back(named.start + places.portable((named.path / "").lexically_normal().parent_path().native()));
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
  if (rest.starts_with("SHELL:")) return driver.for_linker(words_of_cmake_option(driver, rest));
  const std::vector<std::string_view> words = split(rest, ',');
  return driver.for_linker({words.begin(), words.end()});
}

std::string_view without_define_flag(std::string_view definition) {
  return definition.substr(definition.starts_with("-D") ? 2 : 0);
}

}  // namespace stax

#include "import/conan_reference.h"

#include <fmt/core.h>

#include "base/text.h"

namespace stax {
namespace {

// What follows a comma is an option such as include_prerelease, or in Conan 1 a further bound.
std::string range_of_conan(std::string_view text) {
  Strings bounds;
  for (const std::string_view part : split(text, ',')) {
    if (!contains(part, "include_prerelease") && !contains(part, "loose")) bounds.emplace_back(trim(part));
  }
  const std::string range = replace_all(join(bounds, " "), "~=", "~");
  return range == "*" ? "" : range;
}

// The recipe's names mean nothing to the library's own build. A switch may still name one of a row's features.
bool apply_conan_option(std::string_view option, const std::string& value, WantedLibrary& library) {
  if (option == "shared" && (value == "true" || value == "false")) {
    library.is_shared = value == "true";
    return true;
  }
  if (value != "true" || !option.starts_with("with_")) return false;
  library.features.emplace_back(option);
  return true;
}

}  // namespace

WantedLibrary conan_requirement(std::string_view reference, std::string_view kind, const Location& where) {
  const auto [package, owner] = split_once(split_once(reference, '#').first, '@');
  const std::string_view name = trim(split_once(package, '/').first);
  const std::string_view version = trim(split_once(package, '/').second);
  const bool has_range = version.starts_with('[') && version.ends_with(']');
  if (!is_word(name, "_+.-") || (!has_range && !is_word(version, "_+.-") && !version.starts_with("<host_version"))) {
    throw where.error(fmt::format("'{}' is not a reference", reference),
                      "write one such as zlib/1.3.1 or zlib/[>=1.2 <2]");
  }
  WantedLibrary wanted{.where = where,
                       .name = std::string(name),
                       .is_for_tests = kind == "test_requires",
                       .is_tool = kind == "tool_requires" || kind == "build_requires"};
  if (has_range) {
    wanted.version = range_of_conan(version.substr(1, version.size() - 2));
  } else if (!version.starts_with('<')) {
    wanted.version = version;
  }
  if (!trim(owner).empty() && trim(owner) != "_/_")
    wanted.obstacle = fmt::format("it is a private package, of @{}; add it by its URL", trim(owner));
  return wanted;
}

void apply_conan_options(std::span<const Setting> options, std::span<WantedLibrary> libraries,
                         std::vector<Omission>& omissions) {
  for (const Setting& option : options) {
    const auto [pattern, name] = split_once(option.name, ':');
    const std::string_view package = trim(split_once(pattern, '/').first);
    // Others are the project's own.
    if (name.empty() || package == "&") continue;
    bool is_applied = false;
    for (WantedLibrary& library : libraries) {
      if (is_listed(package, library.name))
        is_applied = apply_conan_option(trim(name), to_lower(option.value.value_or("")), library);
    }
    if (is_applied) continue;
    omissions.push_back({option.where, std::string(package),
                         fmt::format("the option {}={} is the recipe's own; set what it means in `cmake.options`",
                                     trim(name), option.value.value_or("..."))});
  }
}

}  // namespace stax

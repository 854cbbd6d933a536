#include "compile/requirements.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"
#include "inspect/needs.h"

namespace stax {
namespace {

std::string library_of(const Miss& miss) { return plain_name_of(split_once(miss.lookup.name, '/').first); }

bool has_word(const std::string& text, std::string_view word) {
  for (std::size_t at = text.find(word); at != std::string::npos && !word.empty(); at = text.find(word, at + 1)) {
    const std::size_t end = at + word.size();
    if ((at == 0 || !is_alnum(text[at - 1])) && (end == text.size() || !is_alnum(text[end]))) return true;
  }
  return false;
}

bool is_named_in(const std::string& lower_error, const Miss& miss) {
  const std::string plain = library_of(miss);
  return std::ranges::any_of(
      Strings{to_lower(miss.lookup.name), to_lower(miss.variable), "lib" + plain, plain + "lib", "l" + plain, plain},
      [&](const std::string& word) { return has_word(lower_error, word); });
}

template <typename Predicate>
std::vector<Miss> mendable(std::span<const Miss> misses, const Predicate& counts) {
  std::vector<Miss> found;
  std::ranges::copy_if(misses, std::back_inserter(found),
                       [&](const Miss& miss) { return !miss.files.empty() && counts(miss); });
  std::ranges::stable_sort(found, {}, &Miss::time);
  return found;
}

}  // namespace

std::vector<Miss> causes_of(const Failure& failure, std::span<const Miss> misses, int& guesses) {
  using enum BuildLookup::Kind;
  const std::string error = to_lower(failure.error);
  const std::span<const Miss> latest = misses.subspan(std::min(failure.first_miss, misses.size()));
  const auto is_any = [](const Miss&) { return true; };
  if (failure.is_of_configure) {
    // A search that is required ends the configure.
    std::vector<Miss> causes = mendable(latest, [](const Miss& miss) { return miss.lookup.required; });
    if (causes.empty()) causes = mendable(latest, [&](const Miss& miss) { return is_named_in(error, miss); });
    const bool lacks_one =
        std::ranges::any_of(latest, [&](const Miss& miss) { return miss.lookup.required && is_named_in(error, miss); });
    if (!causes.empty() || lacks_one || !failure.is_on_purpose || guesses >= kMostGuesses) return causes;
    causes = mendable(latest, is_any);
    if (guesses++ == 0 && !causes.empty()) return {causes.back()};
    return causes;
  }
  const auto is_missing_header = [&](const Miss& miss) {
    return miss.lookup.kind == header && has_word(error, to_lower(miss.lookup.name));
  };
  std::vector<Miss> causes = mendable(latest, [&](const Miss& miss) {
    return is_missing_header(miss) || (miss.lookup.kind == library && failure.met_hidden_library);
  });
  if (!causes.empty() || std::ranges::none_of(latest, is_missing_header)) return causes;
  // The header may lie in a folder that only the configure could have told.
  const std::string lacking = to_lower(std::ranges::find_if(latest, is_missing_header)->lookup.name);
  causes = mendable(misses, [&](const Miss& miss) { return contains(lacking, library_of(miss).substr(0, 3)); });
  return causes.empty() && std::exchange(guesses, kMostGuesses) < kMostGuesses ? mendable(misses, is_any) : causes;
}

std::vector<BuildLookup> lacking_libraries(const Failure& failure, std::span<const Miss> misses) {
  const std::string error = to_lower(failure.error);
  std::vector<BuildLookup> lacking;
  for (const Miss& miss : misses.subspan(std::min(failure.first_miss, misses.size()))) {
    const bool is_named =
        failure.is_of_configure ? is_named_in(error, miss) : has_word(error, to_lower(miss.lookup.name));
    if (is_named && is_for_a_library(miss.lookup)) lacking.emplace_back(miss.lookup).required = true;
  }
  return lacking;
}

Exposure exposure_for(const Miss& miss, const Machine& machine) {
  Exposure exposure = exposure_of_library(miss.lookup.name, miss.files, machine);
  const bool is_config = !miss.files.empty() && miss.files.front().ends_with(".cmake");
  if (miss.lookup.kind == BuildLookup::Kind::package || is_config) exposure.packages.insert(to_lower(miss.lookup.name));
  if (!miss.variable.empty()) exposure.search_results[miss.variable] = miss.value;
  return exposure;
}

std::string undeclared_library(const Miss& miss, const Machine& machine) {
  Exposure::Names modules = exposure_for(miss, machine).modules;
  for (const std::string& name :
       {miss.lookup.name, to_lower(miss.lookup.name), library_of(miss), "lib" + library_of(miss)}) {
    if (!module_files(name, machine).empty() && (modules.empty() || modules.contains(name))) modules = {name};
  }
  const Strings packages = machine.probe().installed_with({miss.files.front()}).packages;
  const auto for_developers =
      std::ranges::find_if(packages, [](const std::string& name) { return contains(name, "-dev"); });
  const std::string package =
      packages.empty() ? "PACKAGE" : (for_developers == packages.end() ? packages.front() : *for_developers);
  return fmt::format(
      "it takes {} from this machine, and no entry declares that; add a package for it, or write `system: {{{}}}` in "
      "its entry",
      miss.lookup.name,
      modules.empty() ? fmt::format("apt: [{}]", split_once(package, ':').first)
                      : fmt::format("pkgConfig: [{}]", *modules.begin()));
}

std::string undeclared_download(const Download& download) {
  std::string entry = fmt::format("{}: {}", download.is_repository ? "git" : "url", download.address);
  if (!download.revision.empty()) entry += ", rev: " + download.revision;
  if (!download.name.empty()) entry += ", as: " + download.name;
  return fmt::format("it downloads {}, and no entry declares that; add `- {{{}}}` to `packages`{}", download.address,
                     entry, download.name.empty() ? ", and turn the download off with an option or a patch" : "");
}

Strings names_of_misses(std::span<const Miss> misses) {
  Strings names;
  std::set<std::string> known;
  for (const Miss& miss : misses) {
    if (miss.is_worth_naming && !miss.lookup.required && known.insert(library_of(miss)).second)
      names.push_back(miss.lookup.name);
  }
  return names;
}

}  // namespace stax

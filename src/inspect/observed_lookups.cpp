#include "inspect/observed_lookups.h"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/text.h"
#include "buildfiles/lookups.h"
#include "format/package_metadata.h"

namespace stax {
namespace {

// Other options or patches may make it look for other things.
fs::path note_of(const PackagePlan& package, const Store& store) {
  std::string variant =
      compact_json(overlay_to_json({.subdir = package.overlay.subdir, .description = package.description()}));
  for (const Patch& patch : package.overlay.patches) variant += patch.content;
  variant += package.origin + package.platform.str();
  return store.section(Section::projects) /
         fmt::format("{}-lookups-{:.16}", package.digest.hex(), Digest::of(variant).hex());
}

// In the order of BuildLookup::Kind.
Strings kind_names() { return {"package", "module", "library", "header", "download", "target"}; }

}  // namespace

std::vector<BuildLookup> observed_lookups(const PackagePlan& package, const Store& store) {
  const Strings kinds = kind_names();
  const std::string text = read_file(note_of(package, store)).value_or("");
  std::vector<BuildLookup> lookups;
  for (const std::string_view line : split(text, '\n')) {
    const std::vector<std::string_view> words = split(line, ' ');
    const auto kind = std::ranges::find(kinds, words.front());
    if (words.size() != 3 || kind == kinds.end()) continue;
    add_lookup({.kind = static_cast<BuildLookup::Kind>(kind - kinds.begin()),
                .name = std::string(words[1]),
                .required = words[2] == "required"},
               lookups);
  }
  return lookups;
}

void note_observed_lookups(const PackagePlan& package, std::span<const BuildLookup> lookups, const Store& store) {
  std::vector<BuildLookup> all = observed_lookups(package, store);
  for (const BuildLookup& lookup : lookups) add_lookup(lookup, all);
  std::string text;
  for (const BuildLookup& lookup : all) {
    text += fmt::format("{} {} {}\n", kind_names().at(static_cast<std::size_t>(lookup.kind)), lookup.name,
                        lookup.required ? "required" : "optional");
  }
  store.write_note(note_of(package, store), text);
}

}  // namespace stax

#include "import/row_requests.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"
#include "edit/tags.h"

namespace stax {
namespace {

std::string folded(std::string_view name) { return replace_all(to_lower(name), "-", "_"); }

bool has_need(const Value& keys, const Row* needed, const Catalog& catalog) {
  return needed != nullptr &&
         std::ranges::any_of(needs_in(keys), [&](const RowRequest& need) { return catalog.find(need.name) == needed; });
}

// Other tools often call a feature by the library that it needs. False if the row has nothing like it.
bool add_feature(std::string_view name, const Row& row, const Catalog& catalog, Strings& features) {
  constexpr std::string_view kSwitch = "with_";
  const std::string_view bare = name.substr(name.starts_with(kSwitch) ? kSwitch.size() : 0);
  const Row* library = catalog.find(bare);
  const Feature* feature = feature_called(bare, row);
  if (feature == nullptr && has_need(row.keys.of(std::nullopt), library, catalog)) return true;
  for (const Feature& other : row.features) {
    if (feature == nullptr && has_need(other.keys.of(std::nullopt), library, catalog)) feature = &other;
  }
  if (feature != nullptr) add_unique(features, {feature->name});
  return feature != nullptr;
}

// Components are mostly targets, which are there anyway. They count only where the row has some of them as features.
void add_components(const WantedLibrary& lookup, const Row& row, Strings& features, std::vector<Omission>& omissions) {
  Strings unknown;
  for (const std::string& component : lookup.features) {
    const Feature* feature = feature_called(component, row);
    add_unique(feature != nullptr ? features : unknown, {feature != nullptr ? feature->name : component});
  }
  if (!unknown.empty() && unknown.size() < lookup.features.size())
    omissions.push_back({lookup.where, lookup.name, "its row has no feature for " + join(unknown, ", ")});
}

// Nothing if it is another tool's name for a snapshot, such as a date.
std::optional<std::string> version_to_ask_for(const std::string& version, const Row& row, Project& project) {
  const std::string_view number = std::string_view(version).substr(version.starts_with(">=") ? 2 : 0);
  const bool is_date = number.size() >= 10 && is_digit(number[0]) && number[4] == '-' && number[7] == '-';
  if (version.empty() || (is_range(number) && !is_date)) return version;
  if (!is_range(version) && has_tags(*row.source) &&
      std::ranges::count(project.source().tags(*row.source), version) > 0)
    return version;
  if (is_date || !Version::parse(number)) return std::nullopt;
  // To `stax add`, 1.3 means the newest 1.3.x.
  const auto dots = static_cast<std::size_t>(std::ranges::count(version, '.'));
  const bool is_short = dots < 2 && version.find_first_not_of("0123456789.") == std::string::npos;
  return is_short && row.releases.empty() ? version + (dots == 0 ? ".0.0" : ".0") : version;
}

}  // namespace

const Feature* feature_called(std::string_view name, const Row& row) {
  const auto found = std::ranges::find(row.features, folded(name), [](const Feature& one) { return folded(one.name); });
  return found == row.features.end() ? nullptr : &*found;
}

RowRequest row_request_for(const LibraryRequest& request, const Catalog& catalog, Project& project,
                           std::vector<Omission>& omissions) {
  const Row& row = *request.row;
  const auto version = version_to_ask_for(request.wanted.version, row, project);
  if (!version) {
    omissions.push_back(request.omission(
        fmt::format("its version {} is no release of its authors, so it has the newest", request.wanted.version)));
  }
  RowRequest asked{.name = row.name, .version = version.value_or("")};
  for (const std::string& feature : request.wanted.features) {
    if (!add_feature(feature, row, catalog, asked.features))
      omissions.push_back(request.omission("its row has no feature for " + feature));
  }
  for (const WantedLibrary& lookup : request.lookups) add_components(lookup, row, asked.features, omissions);
  return asked;
}

std::string range_of_lookups(const LibraryRequest& request) {
  Strings ranges;
  for (const WantedLibrary& lookup : request.lookups) {
    const bool counts = lookup.kind == WantedLibrary::Kind::lookup && lookup.demand == WantedLibrary::Demand::required;
    if (counts && !lookup.version.empty()) add_unique(ranges, {lookup.version});
  }
  return join(ranges, " ");
}

}  // namespace stax

#include "catalog/row.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"

namespace stax {

std::optional<RowRequest> RowRequest::parse(std::string_view text) {
  const auto [wanted, version] = split_once(trim(text), '@');
  const auto [name, bracketed] = split_once(wanted, '[');
  if (!is_valid_name(name) || text.ends_with('@') || version.find_first_of(":#/@") != version.npos) return std::nullopt;
  RowRequest request{.name = std::string(name), .version = std::string(version)};
  if (name == wanted) return request;
  if (!bracketed.ends_with(']')) return std::nullopt;
  for (const std::string_view feature : split(bracketed.substr(0, bracketed.size() - 1), ',')) {
    if (!trim(feature).empty()) add_unique(request.features, {std::string(trim(feature))});
  }
  return request;
}

Value RowKeys::of(const std::optional<Version>& version) const {
  Version release = version.value_or(Version{.numbers = {UINT32_MAX, 0, 0}});
  release.prerelease.clear();
  Value keys = always;
  for (const auto& [range, more] : by_version) {
    if (range.fits(release)) keys.merge(more);
  }
  return keys;
}

bool Row::is_called(std::string_view other) const {
  return to_lower(name) == to_lower(other) || std::ranges::count(aliases, to_lower(other), to_lower) > 0;
}

Value Row::system_key() const { return source ? system_packages : Value::map_of({*keys.always.find("system")}); }

const Feature& Row::feature(const std::string& wanted) const {
  Strings known;
  for (const Feature& one : features) {
    if (to_lower(one.name) == to_lower(wanted)) return one;
    known.push_back(one.name);
  }
  if (known.empty()) throw Error(ErrorKind::invalid_input, name + " has no features", "leave out the brackets");
  throw unknown_name("feature of " + name, wanted, known);
}

Value Row::keys_for(const std::optional<Version>& version, std::span<const std::string> chosen_features) const {
  Value merged = keys.of(version);
  for (const std::string& chosen : chosen_features) merged.merge(feature(chosen).keys.of(version));
  return merged;
}

std::string url_for(const std::string& pattern, const std::string& version) {
  std::string url =
      replace_all(replace_all(pattern, "{version}", version), "{version_}", replace_all(version, ".", "_"));
  std::string_view rest = version;
  for (const char* placeholder : {"{major}", "{minor}", "{patch}"}) {
    const auto [number, after] = split_once(rest, '.');
    url = replace_all(url, placeholder, number.empty() ? "0" : number);
    rest = after;
  }
  return url;
}

std::vector<RowRequest> needs_in(const Value& keys) {
  std::vector<RowRequest> requests;
  const Value* needs = keys.find("needs");
  for (const Value& need : needs != nullptr ? needs->one_or_more() : std::span<const Value>()) {
    auto request = RowRequest::parse(need.text());
    if (!request)
      throw need.where.error(fmt::format("'{}' does not name a row", need.scalar),
                             "write it like zlib, lua@5.4 or \"boost[regex]\"");
    requests.push_back(std::move(*request));
  }
  return requests;
}

}  // namespace stax

#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "format/document.h"
#include "model/manifest.h"
#include "model/range.h"

namespace stax {

// A row as people ask for it, and as another row's `needs` does: NAME[FEATURE,...]@VERSION.
struct RowRequest {
  std::string name;
  Strings features;
  std::string version;  // or a range

  // Nothing if the text has another shape.
  [[nodiscard]] static std::optional<RowRequest> parse(std::string_view text);
};

// Keys of an entry other than its source, of which some hold only for certain versions. `needs` asks for rows.
struct RowKeys {
  Value always = Value::map_of({});
  std::vector<std::pair<Range, Value>> by_version;

  // What has no version, such as a branch, counts as newer than any.
  [[nodiscard]] Value of(const std::optional<Version>& version) const;
};

struct Feature {
  std::string name;
  std::string description;
  RowKeys keys;
};

// What a catalogue knows of one library.
struct Row {
  std::string name;
  std::string description;
  Strings aliases;
  bool is_built_in = false;
  std::map<std::string, Strings> tried;  // versions, by build tool

  // There is none if the library comes from the machine. For an archive, it is the newest release.
  std::optional<Source> source;
  std::string tag_prefix;
  std::string url_pattern;
  std::vector<ArchiveSource> releases;  // the oldest first

  RowKeys keys;
  std::vector<Feature> features;
  Value system_packages = Value::map_of({});  // the key `system` for taking it from the machine, if it has a source too

  // By its name or an alias, in any letter case.
  [[nodiscard]] bool is_called(std::string_view other) const;
  // A team need not record trials, so only a built-in row is ever untried.
  [[nodiscard]] bool is_untried() const { return is_built_in && source && tried.empty(); }
  // The key `system` that says how to install it on a machine, in a map.
  [[nodiscard]] Value system_key() const;
  // Throws, with the nearest names.
  [[nodiscard]] const Feature& feature(const std::string& wanted) const;
  [[nodiscard]] Value keys_for(const std::optional<Version>& version,
                               std::span<const std::string> chosen_features) const;
};

// Fills in {version} and its parts.
[[nodiscard]] std::string url_for(const std::string& pattern, const std::string& version);
[[nodiscard]] std::vector<RowRequest> needs_in(const Value& keys);

}  // namespace stax

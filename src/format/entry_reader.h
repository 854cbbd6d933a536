#pragma once

#include <vector>

#include "base/inputs.h"
#include "format/document.h"
#include "model/manifest.h"

namespace stax {

// What the declarations in one file are relative to.
struct EntryScope {
  std::string registry;
  fs::path folder;    // empty in published metadata, where patches come by content
  fs::path checkout;  // of a package from git, which may name no patch outside it
  Inputs inputs;
};

[[nodiscard]] Source parse_source(std::string_view text, const EntryScope& scope);
[[nodiscard]] Entry read_entry(const Value& value, const EntryScope& scope);
[[nodiscard]] std::vector<Entry> read_entries(const Value& list, const EntryScope& scope);

// The keys such as `subdir` and `patches`, and those of a description.
[[nodiscard]] Overlay read_overlay(Fields& fields, const EntryScope& scope);

[[nodiscard]] BuildMode read_build_mode(const Value& value);
// The keys `linkage` and `configuration`.
[[nodiscard]] BuildVariant read_build_variant(Fields& fields);
[[nodiscard]] std::string visibility_name(Visibility visibility);

}  // namespace stax

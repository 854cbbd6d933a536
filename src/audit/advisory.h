#pragma once

#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "audit/severity.h"
#include "audit/upstream.h"
#include "base/json.h"

namespace stax {

struct Advisory {
  std::string id;
  std::set<std::string> aliases;
  std::string summary;
  std::optional<Rating> rating;  // none if the severity is unknown
};

// From an OSV record; nothing if it is withdrawn.
[[nodiscard]] std::optional<Advisory> read_advisory(const Json& record);

// OSV leaves out what is empty, so these give an empty value for a missing key. One of another type is an Error.
[[nodiscard]] std::string text_at(const Json& object, const char* key);
[[nodiscard]] const Json& list_at(const Json& object, const char* key);
[[nodiscard]] const Json& object_at(const Json& object, const char* key);
[[nodiscard]] std::set<std::string> texts_at(const Json& object, const char* key);

inline constexpr const char* kUntracked = "there is no record about any version of its repository";

// What a source of advisories knows of one package.
struct AdvisoryLookup {
  std::vector<Advisory> advisories;
  std::string gap;  // why there may be more, if the package could not be looked up in full
};

}  // namespace stax

#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "model/graph.h"
#include "publish/timestamp.h"

namespace stax {

enum class SpecVersion : std::uint8_t { v1_5, v1_6 };

// Throws for a version of CycloneDX that stax does not write.
[[nodiscard]] SpecVersion parse_spec_version(std::string_view text);

struct SbomOptions {
  SpecVersion spec_version = SpecVersion::v1_5;
  std::optional<Timestamp> timestamp;
};

// CycloneDX JSON. It has no serial number, so the same arguments give the same bytes. The two graphs have the same
// nodes: `declared` decides whose keys count, as in a build, and `shown` has the edges to list.
[[nodiscard]] std::string cyclonedx(const Manifest& project, const Graph& declared, const Graph& shown,
                                    const SbomOptions& options);

}  // namespace stax

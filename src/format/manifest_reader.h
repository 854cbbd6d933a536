#pragma once

#include <array>
#include <optional>
#include <string>

#include "base/inputs.h"
#include "format/document.h"
#include "model/manifest.h"

namespace stax {

inline constexpr std::array kManifestNames{"stax.yaml", "stax.yml"};

// The manifest in this very folder.
[[nodiscard]] std::optional<fs::path> manifest_in(const fs::path& folder, const Inputs& inputs = {});

// The keys that a manifest shares with the config of a published package.
[[nodiscard]] Manifest read_published_keys(Fields& fields);

// `checkout` is the canonical top folder of a package from git.
[[nodiscard]] Manifest parse_manifest(const std::string& bytes, const fs::path& file, const Inputs& inputs = {},
                                      const fs::path& checkout = {});
[[nodiscard]] Manifest read_manifest(const fs::path& file, const Inputs& inputs = {}, const fs::path& checkout = {});

// Beside a manifest, and not committed.
inline constexpr const char* kLocalManifestName = "stax.local.yaml";

// Its overrides, which all lead to folders. `origins` has the packages that a key may give by name.
[[nodiscard]] std::vector<Override> parse_local_manifest(const std::string& bytes, const fs::path& file,
                                                         const std::string& registry,
                                                         const std::map<std::string, std::string>& origins);

}  // namespace stax

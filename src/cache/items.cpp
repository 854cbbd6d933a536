#include "cache/items.h"

#include "base/temporary.h"
#include "git/git_use.h"

namespace stax {

std::string identity_in(const std::string& folder) { return folder.substr(0, folder.find('-')); }

bool is_patched(const std::string& folder) { return folder.find("-patched-") != std::string::npos; }

bool is_derived(const std::string& folder) { return folder.find(kDerivedMark) != std::string::npos; }

std::optional<RawManifest> stored_manifest(const Store& store, const std::string& hex) {
  try {
    auto bytes = store.read_metadata(Digest::parse("sha256:" + hex));
    return bytes ? std::optional(identify_manifest(std::move(*bytes))) : std::nullopt;
  } catch (const Error& error) {
    if (error.kind() == ErrorKind::local_io) throw;
    return std::nullopt;
  }
}

void evict(const Store& store, std::span<const fs::path> items) {
  for (const fs::path& item : items) discard(item, store.staging_folder());
}

}  // namespace stax

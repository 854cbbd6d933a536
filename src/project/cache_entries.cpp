#include "project/cache_entries.h"

namespace stax {

std::string identity_in(const std::string& folder) { return folder.substr(0, folder.find('-')); }

bool is_patched(const std::string& folder) { return folder.find("-patched-") != std::string::npos; }

std::optional<RawManifest> stored_manifest(const Store& store, const std::string& hex) {
  try {
    auto bytes = store.read_metadata(Digest::parse("sha256:" + hex));
    return bytes ? std::optional(identify_manifest(std::move(*bytes))) : std::nullopt;
  } catch (const Error& error) {
    if (error.kind() == ErrorKind::local_io) throw;
    return std::nullopt;
  }
}

void evict(const Store& store, std::span<const fs::path> entries) {
  if (entries.empty()) return;
  const TemporaryFolder bin(store.staging_folder());
  std::size_t count = 0;
  for (const fs::path& entry : entries) {
    std::error_code error;
    // Only a folder that can be written can move to another parent.
    if (fs::is_directory(fs::symlink_status(entry))) {
      fs::permissions(entry, fs::perms::owner_all, fs::perm_options::add, error);
    }
    fs::rename(entry, bin.path() / std::to_string(count++), error);
    if (error && error != std::errc::no_such_file_or_directory) throw io_error("remove", entry, error.value());
  }
}

}  // namespace stax

#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "base/environment.h"
#include "store/store.h"

// Git LFS commits a short pointer in place of a file. The pointer names the file's bytes by their SHA-256, as a
// descriptor names a layer, so the store and a layout keep those bytes as blobs.
namespace stax {

// The specification of Git LFS keeps a pointer below this size.
inline constexpr std::uint64_t kMaxLfsPointerBytes = 1024;
inline constexpr std::string_view kLfsMediaType = "application/octet-stream";

// The object that a pointer names. Nothing if the text is no pointer.
[[nodiscard]] std::optional<Descriptor> parse_lfs_pointer(std::string_view text);

[[nodiscard]] bool has_lfs_object(const Store& store, const Descriptor& object);
// Both throw unless the bytes are those that the pointer names.
void add_lfs_object(const Store& store, const Descriptor& object, std::unique_ptr<ByteStream> bytes);
void overwrite_with_lfs_object(const fs::path& file, const Store& store, const Descriptor& object);

// Has git-lfs bring objects of the repository at `url` into the store. The .lfsconfig of `checkout` may name another
// server for them. If some do not arrive, it keeps the others and then throws.
void download_lfs_objects(const std::string& url, const fs::path& checkout, std::span<const Descriptor> objects,
                          const Store& store, const Environment& environment);

}  // namespace stax

#pragma once

#include <stax/reference.h>

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/file.h"
#include "base/stream.h"
#include "model/descriptor.h"
#include "store/unsynced.h"

namespace stax {

// The files of one package for one platform.
struct Content {
  Digest manifest;
  std::vector<Descriptor> layers;  // lowest first
  bool extract = false;            // unpack file layers that are archives, instead of saving them by name
};

// Opens a layer that the store does not have yet.
using LayerOpener = std::function<std::unique_ptr<ByteStream>(const Descriptor&)>;

// The parts of the store that hold one item for each digest, package folder or root.
enum class Section : std::uint8_t { packages, blobs, seen, trees, labels, projects, logs, toolchains, roots, staging };

// It ends the name of a compiled package's folder, which starts with its key.
inline constexpr std::string_view kCompiledMark = "-compiled";

// The cache that all projects share, keyed by content. An item appears only when it is whole and verified, and never
// changes afterwards. Any number of threads and processes may use one store. Reading writes nothing.
class Store {
 public:
  explicit Store(fs::path root) : root_(std::move(root)) {}

  [[nodiscard]] const fs::path& root() const noexcept { return root_; }

  // Manifests, configs and dependency lists. A stored one that no longer matches its digest counts as missing.
  [[nodiscard]] std::optional<std::string> read_metadata(const Digest& digest) const;
  void write_metadata(const Digest& digest, std::string_view bytes) const;

  // The file of a stored blob. It has not been checked since it was stored.
  [[nodiscard]] std::optional<fs::path> find_blob(const Digest& digest) const;

  // A repository that had a layer, from which a push may be able to mount it. It is a hint, and never fails.
  [[nodiscard]] std::optional<Repository> last_seen_in(const Digest& layer) const;
  void note_seen_in(const Digest& layer, const Repository& repository) const;

  // Where the files are, or will be. The path holds the manifest's digest.
  [[nodiscard]] fs::path folder_of(const Content& content) const;
  [[nodiscard]] bool has(const Content& content) const;
  // Downloads, hashes, saves and unpacks each layer in one pass.
  void add(const Content& content, const LayerOpener& open) const;

  // Likewise for a zip or a tar that stands alone, without its top folder if it has just one. Its bytes must have
  // `digest`, if that is given. `size` is 0 if it is not known. Returns the digest that they have.
  [[nodiscard]] Digest add_archive(std::unique_ptr<ByteStream> bytes, std::uint64_t size,
                                   const std::optional<Digest>& digest) const;
  [[nodiscard]] fs::path folder_of_archive(const Digest& digest) const { return packages_folder() / digest.hex(); }

  // For what is made here and not fetched: `fill` writes the files into a staging folder, which then becomes
  // `destination`, a child of packages_folder(). Does nothing if that exists.
  void add_folder(const fs::path& destination, const std::function<void(const fs::path&)>& fill) const;

  // The hash that add_folder has noted of its files, since they cannot be unpacked again from blobs.
  [[nodiscard]] std::optional<std::string> recorded_tree(const std::string& folder) const;

  // Makes `file`, in one of the sections, hold `text`. Writes only if it does not yet.
  void write_note(const fs::path& file, std::string_view text) const;

  [[nodiscard]] UnsyncedItems unsynced() const {
    return {.blobs = section(Section::blobs), .packages = packages_folder(), .staging = staging_folder()};
  }

  [[nodiscard]] fs::path section(Section section) const;
  // The same, which then exists. It belongs to the store's owner, even if root has made it.
  [[nodiscard]] fs::path create_section(Section part) const;
  [[nodiscard]] fs::path packages_folder() const { return section(Section::packages); }
  [[nodiscard]] fs::path staging_folder() const { return section(Section::staging); }

 private:
  fs::path root_;
};

}  // namespace stax

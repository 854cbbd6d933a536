#include "store/store.h"

#include <set>
#include <system_error>

#include "store/blob.h"
#include "store/ledger.h"
#include "store/unpacker.h"

namespace stax {
namespace {

fs::path blob_path(const fs::path& root, const Digest& digest) { return root / "v1/blobs/sha256" / digest.hex(); }

// Adds one package to the store.
class Addition {
 public:
  Addition(const Store& store, const Content& content, const LayerOpener& open)
      : store_(store), content_(content), open_(open) {}

  // False if a stored blob turned out damaged. Its files are mixed with those of other layers by then, so the way
  // on is another attempt, which fetches that blob.
  [[nodiscard]] bool attempt(const fs::path& destination) {
    const TemporaryFolder staging(store_.staging_folder());
    Unpacker unpacker(staging.path(), content_.extract);
    for (const Descriptor& layer : content_.layers) {
      if (!holds_files(layer)) continue;
      if (!is_stored(layer)) {
        add_fetched(layer, unpacker);
      } else if (!add_stored(layer, unpacker)) {
        return false;
      }
    }
    move_into_place(staging.path(), destination);
    return true;
  }

 private:
  [[nodiscard]] bool is_stored(const Descriptor& layer) const {
    std::error_code ignored;  // what cannot be seen is fetched
    return !layer.data && !damaged_.contains(layer.digest) &&
           fs::is_regular_file(blob_path(store_.root(), layer.digest), ignored);
  }

  void add_fetched(const Descriptor& layer, Unpacker& unpacker) const {
    std::unique_ptr<ByteStream> source = layer.data ? std::make_unique<StringStream>(*layer.data) : open_(layer);
    BlobStream blob(layer, blob_path(store_.root(), layer.digest), std::move(source), store_.staging_folder());
    unpacker.add(layer, blob);
  }

  [[nodiscard]] bool add_stored(const Descriptor& layer, Unpacker& unpacker) {
    const fs::path path = blob_path(store_.root(), layer.digest);
    std::optional<BlobStream> blob;
    try {
      unpacker.add(layer, blob.emplace(layer, path));
      return true;
    } catch (const Error& error) {
      // One that does not open may just have been evicted by another process.
      if (blob && error.kind() != ErrorKind::integrity) throw;
      if (blob) remove_tree(path);
      damaged_.insert(layer.digest);
      return false;
    }
  }

  const Store& store_;
  const Content& content_;
  const LayerOpener& open_;
  std::set<Digest> damaged_;
};

}  // namespace

std::optional<std::string> Store::read_metadata(const Digest& digest) const {
  try {
    std::optional<std::string> bytes = read_file(blob_path(root_, digest), kMaxMetadataBytes);
    if (bytes && Digest::of(*bytes) == digest) return bytes;
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::invalid_input) throw;  // too large to be metadata
  }
  return std::nullopt;
}

void Store::write_metadata(const Digest& digest, std::string_view bytes) const {
  if (Digest::of(bytes) != digest) {
    throw Error(ErrorKind::integrity, "the content of " + digest.str() + " does not match its digest");
  }
  if (read_metadata(digest)) return;
  DraftFile draft(staging_folder());
  draft.append(bytes);
  draft.publish(blob_path(root_, digest));
}

std::optional<fs::path> Store::find_blob(const Digest& digest) const {
  fs::path path = blob_path(root_, digest);
  return fs::is_regular_file(path) ? std::optional(std::move(path)) : std::nullopt;
}

std::optional<Repository> Store::last_seen_in(const Digest& layer) const {
  try {
    const auto text = read_file(root_ / "v1/seen" / layer.hex());
    return text ? std::optional(Repository::parse(*text)) : std::nullopt;
  } catch (const Error&) {
    return std::nullopt;
  }
}

void Store::note_seen_in(const Digest& layer, const Repository& repository) const {
  try {
    update_file(root_ / "v1/seen" / layer.hex(), repository.str());
  } catch (const Error&) {
    // A push works with a store that cannot be written.
  }
}

fs::path Store::folder_of(const Content& content) const {
  return packages_folder() / (content.manifest.hex() + (content.extract ? "-extracted" : ""));
}

bool Store::has(const Content& content) const {
  std::error_code ignored;  // adding the package will report it
  return fs::is_directory(folder_of(content), ignored);
}

void Store::add(const Content& content, const LayerOpener& open) const {
  Addition addition(*this, content, open);
  bool done = has(content);
  while (!done) done = addition.attempt(folder_of(content));
}

void Store::add_folder(const fs::path& destination, const std::function<void(const fs::path&)>& fill) const {
  if (fs::is_directory(destination)) return;
  const TemporaryFolder staging(staging_folder());
  fill(staging.path());
  for (const auto& entry : fs::recursive_directory_iterator(staging.path())) {
    constexpr auto kWrite = fs::perms::owner_write | fs::perms::group_write | fs::perms::others_write;
    if (!entry.is_symlink() && entry.is_regular_file()) fs::permissions(entry, kWrite, fs::perm_options::remove);
  }
  record_tree(*this, destination.filename(), staging.path());
  move_into_place(staging.path(), destination);
}

}  // namespace stax

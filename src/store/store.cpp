#include "store/store.h"

#include <array>
#include <set>
#include <system_error>

#include "base/os.h"
#include "base/temporary.h"
#include "store/blob.h"
#include "store/tree_hash.h"
#include "store/unpacker.h"

namespace stax {
namespace {

fs::path blob_path(const Store& store, const Digest& digest) { return store.section(Section::blobs) / digest.hex(); }

void admit(const TemporaryFolder& staging, const fs::path& destination) {
  // Without a way to notice a restart, there is nothing for it but to wait for the disk.
  if (boot_id().empty()) sync_file_system(staging.path());
  move_into_place(staging.path(), destination);
}

void create_for_owner(const fs::path& folder) {
  if (fs::is_directory(folder)) return;
  create_folders(folder);
  give_to_owner_of_parent(folder);
}

fs::path without_top_folder(const fs::path& files) {
  Strings names = list_folder(files);
  std::erase(names, "__MACOSX");  // where macOS's zip keeps attributes
  return names.size() == 1 && fs::is_directory(fs::symlink_status(files / names[0])) ? files / names[0] : files;
}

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
    unpacker.finish();
    admit(staging, destination);
    return true;
  }

 private:
  [[nodiscard]] bool is_stored(const Descriptor& layer) const {
    std::error_code ignored;  // what cannot be seen is fetched
    return !layer.data && !damaged_.contains(layer.digest) &&
           fs::is_regular_file(blob_path(store_, layer.digest), ignored);
  }

  void add_fetched(const Descriptor& layer, Unpacker& unpacker) const {
    std::unique_ptr<ByteStream> source = layer.data ? std::make_unique<StringStream>(*layer.data) : open_(layer);
    BlobStream blob(layer, blob_path(store_, layer.digest), std::move(source), store_.staging_folder());
    unpacker.add(layer, blob);
  }

  [[nodiscard]] bool add_stored(const Descriptor& layer, Unpacker& unpacker) {
    const fs::path path = blob_path(store_, layer.digest);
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
    std::optional<std::string> bytes = read_file(blob_path(*this, digest), kMaxMetadataBytes);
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
  unsynced().note_additions();
  TemporaryFile temporary(staging_folder(), blob_path(*this, digest), kBlobMode);
  temporary.append(bytes);
  temporary.publish(Durability::disposable);
}

std::optional<fs::path> Store::find_blob(const Digest& digest) const {
  fs::path path = blob_path(*this, digest);
  return fs::is_regular_file(path) ? std::optional(std::move(path)) : std::nullopt;
}

std::optional<Repository> Store::last_seen_in(const Digest& layer) const {
  try {
    const auto text = read_file(section(Section::seen) / layer.hex());
    return text ? std::optional(Repository::parse(*text)) : std::nullopt;
  } catch (const Error&) {
    return std::nullopt;
  }
}

void Store::note_seen_in(const Digest& layer, const Repository& repository) const {
  try {
    write_note(section(Section::seen) / layer.hex(), repository.str());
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
  if (has(content)) return;
  unsynced().note_additions();
  Addition addition(*this, content, open);
  while (!addition.attempt(folder_of(content))) {
  }
}

Digest Store::add_archive(std::unique_ptr<ByteStream> bytes, std::uint64_t size,
                          const std::optional<Digest>& digest) const {
  unsynced().note_additions();
  const TemporaryFolder scratch(staging_folder());
  const fs::path files = scratch.path() / "files";
  create_folders(files);
  BlobStream blob(digest, scratch.path() / "archive", std::move(bytes), scratch.path());
  Unpacker(files, true).add_archive(blob, size);
  create_folders(section(Section::blobs));
  fs::rename(blob.path(), blob_path(*this, blob.digest()));
  add_folder(folder_of_archive(blob.digest()), [top = without_top_folder(files)](const fs::path& staging) {
    for (const std::string& name : list_folder(top)) fs::rename(top / name, staging / name);
  });
  return blob.digest();
}

void Store::add_folder(const fs::path& destination, const std::function<void(const fs::path&)>& fill) const {
  if (fs::is_directory(destination)) return;
  unsynced().note_additions();
  const TemporaryFolder staging(staging_folder());
  fill(staging.path());
  for (const auto& item : fs::recursive_directory_iterator(staging.path())) {
    constexpr auto kWrite = fs::perms::owner_write | fs::perms::group_write | fs::perms::others_write;
    if (!item.is_symlink() && item.is_regular_file()) fs::permissions(item, kWrite, fs::perm_options::remove);
  }
  const Digest tree = hash_tree(staging.path());
  // Two builds of one package need not give the same bytes, so the note must come from the run whose folder stays.
  const FileLock one_at_a_time(create_section(Section::trees));
  if (fs::is_directory(destination)) return;
  write_note(section(Section::trees) / destination.filename(), tree.str());
  admit(staging, destination);
}

std::optional<std::string> Store::recorded_tree(const std::string& folder) const {
  return read_file(section(Section::trees) / folder);
}

void Store::write_note(const fs::path& file, std::string_view text) const {
  if (read_file(file) == text) return;
  create_for_owner(file.parent_path());
  TemporaryFile temporary(create_section(Section::staging), file);
  temporary.append(text);
  temporary.publish(Durability::disposable);
}

fs::path Store::create_section(Section part) const {
  fs::path folder = section(part);
  create_for_owner(folder);
  return folder;
}

fs::path Store::section(Section section) const {
  constexpr std::array kNames{"v1/packages", "v1/blobs/sha256", "v1/seen",       "v1/trees", "v1/labels",
                              "v1/projects", "v1/logs",         "v1/toolchains", "v1/roots", "v1/staging"};
  return root_ / kNames.at(static_cast<std::size_t>(section));
}

}  // namespace stax

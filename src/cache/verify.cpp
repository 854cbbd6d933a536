#include "base/os.h"
#include "base/temporary.h"
#include "cache/cache.h"
#include "cache/items.h"
#include "store/tree_hash.h"
#include "store/unpacker.h"

namespace stax {
namespace {

bool is_sound_blob(const fs::path& file) {
  if (!fs::is_regular_file(file) || !may_access(file, FileAccess::read)) return false;
  FileStream bytes(file);
  return hash_stream(bytes).hex() == file.filename();
}

class Inspection {
 public:
  using Filter = std::function<bool(const fs::path&)>;

  Inspection(const Store& store, Filter is_due) : store_(store), lease_(store), is_due_(std::move(is_due)) {}

  Verdict run() && {
    const fs::path blobs = store_.section(Section::blobs);
    std::vector<Damage> damaged_blobs;
    for (const std::string& name : list_folder(blobs)) {
      ++verdict_.blobs;
      if (!is_due_(blobs / name) || is_sound_blob(blobs / name)) {
        sound_blobs_.insert(name);
      } else {
        damaged_blobs.push_back(
            {.what = "blob sha256:" + name, .path = blobs / name, .problem = "it does not match its digest"});
      }
    }
    // In the order of names, an original comes before its copies.
    for (const std::string& folder : list_folder(store_.packages_folder())) {
      if (is_due_(store_.packages_folder() / folder)) inspect(folder);
    }
    verdict_.evicted.insert(verdict_.evicted.end(), damaged_blobs.begin(), damaged_blobs.end());
    return std::move(verdict_);
  }

 private:
  void inspect(const std::string& folder) {
    ++verdict_.packages;
    std::string problem = problem_with(folder);
    if (problem.empty()) return;
    if (!is_copy(folder)) damaged_originals_.insert(identity_in(folder));
    verdict_.evicted.push_back({.what = CachedPackage{.folder = folder, .labels = labels_of(store_, folder)}.ref(),
                                .path = store_.packages_folder() / folder,
                                .problem = std::move(problem)});
  }

  [[nodiscard]] std::string problem_with(const std::string& folder) const {
    if (damaged_originals_.contains(identity_in(folder)) && is_copy(folder)) return "its original is damaged";
    std::optional<std::string> expected = store_.recorded_tree(folder);
    if (!expected && !is_copy(folder)) expected = hash_from_blobs(folder);
    if (!expected) return "what it was made from is damaged or missing";
    try {
      return hash_tree(store_.packages_folder() / folder).str() == *expected ? "" : "its files have changed";
    } catch (const Error& error) {
      return error.cause();
    }
  }

  // Unpacks the package once more, out of sight.
  [[nodiscard]] std::optional<std::string> hash_from_blobs(const std::string& folder) const {
    if (!sound_blobs_.contains(identity_in(folder))) return std::nullopt;
    const auto manifest = stored_manifest(store_, identity_in(folder));
    if (!manifest || is_index(manifest->media_type)) return std::nullopt;
    const Image image = parse_image(*manifest);
    const TemporaryFolder scratch(store_.staging_folder());
    Unpacker unpacker(scratch.path(), folder.ends_with("-extracted"));
    for (const Descriptor& layer : image.layers) {
      if (layer.media_type == media_type::kStaxDependencies || !holds_files(layer)) continue;
      if (!sound_blobs_.contains(layer.digest.hex())) return std::nullopt;
      try {
        BlobStream blob(layer, store_.section(Section::blobs) / layer.digest.hex());
        unpacker.add(layer, blob);
      } catch (const Error& error) {
        if (error.kind() == ErrorKind::local_io) throw;
        return std::nullopt;
      }
    }
    unpacker.finish();
    return hash_tree(scratch.path()).str();
  }

  const Store& store_;
  StoreLease lease_;
  Filter is_due_;
  std::set<std::string> sound_blobs_;
  std::set<std::string> damaged_originals_;
  Verdict verdict_;
};

void evict_all(const Store& store, const std::vector<Damage>& damaged) {
  std::vector<fs::path> paths;
  for (const Damage& damage : damaged) paths.push_back(damage.path);
  evict(store, paths);
}

}  // namespace

Verdict verify_cache(const Store& store, Reporter& reporter) {
  Verdict verdict = Inspection(store, [](const fs::path&) { return true; }).run();
  if (verdict.evicted.empty()) return verdict;
  const FileLock alone = lock_out_builds(store, reporter);
  evict_all(store, verdict.evicted);
  return verdict;
}

std::vector<Damage> evict_damaged(const Store& store, const std::set<fs::path>& items) {
  Verdict verdict = Inspection(store, [&](const fs::path& item) { return items.contains(item); }).run();
  evict_all(store, verdict.evicted);
  return std::move(verdict.evicted);
}

}  // namespace stax

#include "cache/cache.h"

#include <algorithm>

#include <fmt/core.h>
#include "base/temporary.h"
#include "base/text.h"
#include "cache/items.h"
#include "git/git_use.h"
#include "model/manifest.h"

namespace stax {
namespace {

using Names = std::set<std::string>;

std::uint64_t size_of(const fs::path& path) {
  std::error_code error;  // what cannot be seen is not counted
  const fs::file_status status = fs::symlink_status(path, error);
  if (fs::is_regular_file(status)) return fs::file_size(path);
  std::uint64_t bytes = 0;
  if (fs::is_directory(status)) {
    for (const auto& item : fs::directory_iterator(path, error)) bytes += size_of(item);
  }
  return bytes;
}

void add_with_parts(const Store& store, const std::string& name, Names& reached) {
  if (!reached.insert(name).second) return;
  if (is_derived(name)) {
    add_with_parts(store, name.substr(0, name.find(kDerivedMark)), reached);
    return add_with_parts(store, identity_in(name), reached);
  }
  if (const auto use = noted_git_use(name, store)) {
    reached.insert(git_use_note(name, store).filename());
    for (const LfsFile& file : use->lfs_files) reached.insert(file.object.digest.hex());
  }
  const auto manifest = stored_manifest(store, name);
  if (!manifest) return;
  if (is_index(manifest->media_type)) {
    for (const Descriptor& item : parse_index(*manifest).manifests) add_with_parts(store, item.digest.hex(), reached);
    return;
  }
  const Image image = parse_image(*manifest);
  reached.insert(image.config.digest.hex());
  for (const Descriptor& layer : image.layers) reached.insert(layer.digest.hex());
}

// These names, all that the manifests and indexes among them point to, and all that a derived copy was made from.
Names with_parts(const Store& store, const Names& names) {
  Names reached;
  for (const std::string& name : names) add_with_parts(store, name, reached);
  return reached;
}

Names named_by_living_roots(const Store& store) {
  const fs::path roots = store.section(Section::roots);
  Names names;
  for (const std::string& file : list_folder(roots)) {
    if (GcRoot root = read_root(roots / file); root.is_alive()) names.merge(root.items);
  }
  return names;
}

bool reaches_folder(const Names& reached, const std::string& folder) {
  if (reached.contains(is_copy(folder) ? folder : identity_in(folder))) return true;
  const std::size_t mark = folder.find(kCompiledMark);
  if (mark == std::string::npos) return false;
  // A root names one result of a key. A log is named by the key alone, and stays with any of its results.
  const auto next = reached.lower_bound(folder.substr(0, mark) + '-');
  return next != reached.end() && next->starts_with(folder.substr(0, mark)) && next->ends_with(kCompiledMark);
}

CachedPackage describe(const Store& store, const std::string& folder) {
  return {.folder = folder, .labels = labels_of(store, folder), .bytes = size_of(store.packages_folder() / folder)};
}

Strings spellings_of(const Label& label) {
  return {label.name,  label.origin, label.key, label.origin + ':' + label.version, label.origin + '@' + label.digest,
          label.digest};
}

// Gathers what is to go, while builds are locked out.
class Sweep {
 public:
  Sweep(const Store& store, Reporter& reporter) : store_(store), lock_(lock_out_builds(store, reporter)) {
    take(Section::staging,
         [&](const std::string& name) { return !is_temporary_in_use(store.staging_folder() / name); });
  }

  template <typename Predicate>
  void take(Section section, const Predicate& goes) {
    const fs::path folder = store_.section(section);
    for (const std::string& name : list_folder(folder)) {
      if (!goes(name)) continue;
      items_.push_back(folder / name);
      if (section == Section::blobs) ++removal_.blobs;
      if (section == Section::packages) removal_.packages.push_back(describe(store_, name));
      removal_.bytes += section == Section::packages ? removal_.packages.back().bytes : size_of(folder / name);
    }
  }

  // Folders go before the blobs and notes that vouch for them.
  template <typename FolderPredicate, typename BlobPredicate>
  void take_content(const FolderPredicate& folder_goes, const BlobPredicate& blob_goes) {
    for (const Section section : {Section::packages, Section::trees, Section::labels, Section::projects, Section::logs})
      take(section, folder_goes);
    for (const Section section : {Section::blobs, Section::seen}) take(section, blob_goes);
  }

  [[nodiscard]] const Removal& removal() const noexcept { return removal_; }
  Removal carry_out() {
    evict(store_, items_);
    return removal_;
  }

 private:
  const Store& store_;
  FileLock lock_;
  std::vector<fs::path> items_;
  Removal removal_;
};

}  // namespace

std::string CachedPackage::ref() const {
  if (labels.empty()) return folder;
  const Label& label = labels.front();
  const std::string ref = label.version.empty() ? label.origin : label.origin + ':' + label.version;
  if (is_compiled()) return fmt::format("{} (compiled, {:.8})", ref, folder);
  if (is_derived(folder)) return ref + (is_patched(folder) ? " (patched, derived)" : " (derived)");
  return is_patched(folder) ? ref + " (patched)" : ref;
}

std::vector<CachedPackage> list_cache(const Store& store) {
  const StoreLease lease(store);
  const Names reached = with_parts(store, named_by_living_roots(store));
  std::vector<CachedPackage> packages;
  for (const std::string& folder : list_folder(store.packages_folder())) {
    packages.emplace_back(describe(store, folder)).used = reaches_folder(reached, folder);
  }
  std::ranges::stable_sort(packages, {}, &CachedPackage::ref);
  return packages;
}

Removal collect_garbage(const Store& store, bool dry_run, Reporter& reporter) {
  Sweep sweep(store, reporter);
  const Names reached = with_parts(store, named_by_living_roots(store));
  sweep.take_content([&](const std::string& folder) { return !reaches_folder(reached, folder); },
                     [&](const std::string& blob) { return !reached.contains(blob); });
  sweep.take(Section::toolchains, [](const std::string&) { return true; });  // asking again takes moments
  sweep.take(Section::roots,
             [&](const std::string& file) { return !read_root(store.section(Section::roots) / file).is_alive(); });
  return dry_run ? sweep.removal() : sweep.carry_out();
}

Removal clean_cache(const Store& store, Reporter& reporter) {
  Sweep sweep(store, reporter);
  const auto all = [](const std::string&) { return true; };
  sweep.take_content(all, all);
  sweep.take(Section::toolchains, all);
  return sweep.carry_out();
}

Removal clean_package(const Store& store, const std::string& ref, Reporter& reporter) {
  Sweep sweep(store, reporter);
  const Strings folders = list_folder(store.packages_folder());
  Names chosen;
  Names known;
  for (const std::string& folder : folders) {
    for (const Label& label : labels_of(store, folder)) {
      const Strings spellings = spellings_of(label);
      known.insert({label.name, label.origin, label.key});
      if (std::ranges::find(spellings, ref) == spellings.end()) continue;
      chosen.insert({identity_in(folder), std::string(split_once(label.digest, ':').second)});
    }
  }
  if (chosen.empty()) throw unknown_name("cached package", ref, Strings(known.begin(), known.end()));

  Names others = named_by_living_roots(store);
  for (const std::string& folder : folders) others.insert(identity_in(folder));
  std::erase_if(others, [&](const std::string& name) { return chosen.contains(identity_in(name)); });
  const Names parts = with_parts(store, chosen);
  const Names shared = with_parts(store, others);
  sweep.take_content([&](const std::string& folder) { return chosen.contains(identity_in(folder)); },
                     [&](const std::string& blob) { return parts.contains(blob) && !shared.contains(blob); });
  return sweep.carry_out();
}

}  // namespace stax

#pragma once

#include <cstdint>
#include <set>
#include <string>
#include <vector>

#include "store/gc_roots.h"

// Looking after the store. Whatever removes anything first waits for running builds.
namespace stax {

struct CachedPackage {
  std::string folder;  // its name in the store
  std::vector<Label> labels;
  std::uint64_t bytes = 0;
  bool used = false;  // a living root reaches it

  // "origin:version", or the folder's name if no project has named it.
  [[nodiscard]] std::string ref() const;
  [[nodiscard]] bool is_compiled() const { return folder.find(kCompiledMark) != std::string::npos; }
};

struct Removal {
  std::vector<CachedPackage> packages;
  std::size_t blobs = 0;
  std::uint64_t bytes = 0;  // of all that goes
};

struct Damage {
  std::string what;
  fs::path path;
  std::string problem;
};

struct Verdict {
  std::size_t packages = 0;
  std::size_t blobs = 0;
  std::vector<Damage> evicted;
};

[[nodiscard]] std::vector<CachedPackage> list_cache(const Store& store);
// Removes what no living root reaches.
Removal collect_garbage(const Store& store, bool dry_run, Reporter& reporter);
Removal clean_cache(const Store& store, Reporter& reporter);
// `ref` is a package's name, its repository or URL, a reference or a digest.
Removal clean_package(const Store& store, const std::string& ref, Reporter& reporter);
// Hashes every blob and every package's files, and evicts what is damaged.
[[nodiscard]] Verdict verify_cache(const Store& store, Reporter& reporter);
// The same for these blobs and package folders, which no build may be using.
[[nodiscard]] std::vector<Damage> evict_damaged(const Store& store, const std::set<fs::path>& items);

}  // namespace stax

#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "base/reporter.h"
#include "store/store.h"

// What the store notes about its items, beside them: a package's own folder is never touched, as CMake watches it.
namespace stax {

// Keeps clean-ups out while it lives. Any number may be held at once, also by one thread.
class StoreLease {
 public:
  explicit StoreLease(const Store& store);

 private:
  std::optional<FileLock> lock_;
};

// Waits until no lease is held, and keeps new ones waiting.
[[nodiscard]] FileLock lock_out_builds(const Store& store, Reporter& reporter);

// An install folder or build folder, and what it needs for as long as it exists.
struct GcRoot {
  fs::path holder;
  std::set<std::string> items;  // digests in hex, and the names of patched and compiled folders

  [[nodiscard]] bool is_alive() const;
};

// Writes only what has changed, and does without a store that cannot be written.
void register_root(const Store& store, const GcRoot& root);
[[nodiscard]] fs::path root_file(const Store& store, const fs::path& holder);
[[nodiscard]] GcRoot read_root(const fs::path& file);

// What a project called a package folder.
struct Label {
  std::string name;
  std::string origin;
  std::string version;
  std::string key;
  std::string digest;
};

// As register_root. A folder keeps all the labels that it was ever given.
void add_label(const Store& store, const std::string& folder, const Label& label);
[[nodiscard]] std::vector<Label> labels_of(const Store& store, const std::string& folder);

}  // namespace stax

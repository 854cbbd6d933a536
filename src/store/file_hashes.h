#pragma once

#include <map>
#include <mutex>
#include <string>

#include "store/store.h"

namespace stax {

// The hashes of files outside the store. It keeps each in the store for as long as the file stays, so a run that finds
// nothing changed reads no header and no library. Any thread may call it.
class FileHashes {
 public:
  explicit FileHashes(const Store& store) : store_(store) {}

  // Half of the file's SHA-256, in hex.
  [[nodiscard]] std::string of(const std::string& file);
  // It does without a store that cannot be written.
  void save();

 private:
  struct Known {
    std::string stamp;
    std::string hash;
  };

  [[nodiscard]] fs::path note() const { return store_.section(Section::toolchains) / "hashes"; }

  const Store& store_;
  std::mutex mutex_;
  std::map<std::string, Known, std::less<>> known_;
  bool is_loaded_ = false;
  bool has_changed_ = false;
};

// What a record holds of a hash.
[[nodiscard]] inline std::string short_hash(const Digest& digest) { return digest.hex().substr(0, 32); }

}  // namespace stax

#pragma once

#include <cstddef>
#include <functional>
#include <string_view>
#include <unordered_set>

namespace stax {

// Keeps only hashes, as a package's paths may be many and long.
class PathSet {
 public:
  // Whether it is new.
  bool insert(std::string_view path) { return hashes_.insert(hash_of(path)).second; }
  [[nodiscard]] bool contains(std::string_view path) const { return hashes_.contains(hash_of(path)); }
  [[nodiscard]] std::size_t size() const noexcept { return hashes_.size(); }

 private:
  static std::size_t hash_of(std::string_view path) { return std::hash<std::string_view>{}(path); }

  std::unordered_set<std::size_t> hashes_;
};

}  // namespace stax

#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "launcher/objects.h"

// A result with dependencies says what each of its objects was compiled from. Most of the objects are members of its
// static libraries, so it needs a copy only of the others.
namespace stax {

inline constexpr const char* kObjectsFolder = "stax-objects";

class ObjectIndex {
 public:
  // `inputs` has seen no file since the launch.
  void add(const Launch& launch, InputHasher& inputs, const MovingFolders& moving);

  [[nodiscard]] std::size_t compiled() const noexcept { return hashes_.size(); }
  [[nodiscard]] std::size_t reused() const noexcept { return reused_; }

  // Writes the index into the result. False if that has an object of which the launcher has not told, which may be a
  // dependency's.
  [[nodiscard]] bool keep_in(const fs::path& result) const;
  // For a build whose compiler has read more than it tells.
  void forget_commands() { objects_.clear(); }

  // Puts the objects of a result into a folder, as the launcher wants them.
  static void unpack(const fs::path& result, const fs::path& folder);

 private:
  struct Object {
    fs::path file;
    std::string hash;
    std::string inputs;
    std::vector<std::size_t> headers;  // by their numbers, since most objects share most of them
  };

  std::map<std::string, Object> objects_;  // by the hashes of their commands
  std::map<std::string, std::size_t> header_numbers_;
  std::multiset<std::string> hashes_;
  std::size_t reused_ = 0;
};

}  // namespace stax

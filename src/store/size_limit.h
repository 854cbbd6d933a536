#pragma once

#include <stax/error.h>

#include <cstdint>
#include <span>
#include <string_view>

#include "model/descriptor.h"
#include "store/member_path.h"
#include "store/path_set.h"

namespace stax {

inline constexpr std::uint64_t kMaxPackageFiles = 2'000'000;  // folders and links count too
inline constexpr std::uint64_t kMaxPackageBytes = std::uint64_t{64} << 30U;

[[nodiscard]] Error too_many_files();

// Refuses layers whose declared sizes alone pass the limit, before any of them is requested.
void check_download_size(std::span<const Descriptor> layers);

// Counts what a package holds, and refuses it as soon as it passes a limit.
class SizeLimit {
 public:
  // Also counts the folders above `path` that are new.
  void add_member(const MemberPath& path, bool is_folder);
  void add_bytes(std::uint64_t size);

  // Roughly what it takes on a disk.
  [[nodiscard]] std::uint64_t footprint() const noexcept;

 private:
  void add_one();
  void add_folders(std::string_view folder);

  std::uint64_t files_ = 0;
  std::uint64_t bytes_ = 0;
  PathSet folders_;
};

}  // namespace stax

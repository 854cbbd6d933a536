#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <string>

#include "base/file.h"
#include "store/archive_handle.h"

namespace stax {

// libarchive converts names by the locale, and each system needs another way to keep it from that.
class MemberNames {
 public:
  struct Names {
    std::string path;
    std::optional<std::string> hard_link;
    std::string symlink;
  };

  // To be made once the archive's format is chosen.
  MemberNames(const ArchiveHandle& archive, bool is_zip);

  // These two give libarchive's status.
  [[nodiscard]] int open_file(const fs::path& file, std::size_t block_size) const;
  [[nodiscard]] int read_header(archive_entry*& header) const;
  // Nothing if the member's own name cannot be read.
  [[nodiscard]] std::optional<Names> names_in(archive_entry* header) const;

 private:
  const ArchiveHandle& archive_;
  std::shared_ptr<void> locale_;  // only on POSIX
};

}  // namespace stax

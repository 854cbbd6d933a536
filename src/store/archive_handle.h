#pragma once

#include <exception>
#include <memory>

#include "base/stream.h"
#include "store/libarchive.h"

namespace stax {

// One of libarchive's readers.
class ArchiveHandle {
 public:
  ArchiveHandle();
  ArchiveHandle(const ArchiveHandle&) = delete;
  ArchiveHandle& operator=(const ArchiveHandle&) = delete;
  ~ArchiveHandle() = default;

  [[nodiscard]] const Libarchive& lib() const noexcept { return lib_; }
  [[nodiscard]] archive* get() const noexcept { return archive_.get(); }

  // To be called once its formats and filters are chosen.
  void open(ByteStream& source);

  // Throws what the source threw, if it did, and otherwise libarchive's complaint unless all went well.
  void require(bool went_well) const;

 private:
  Libarchive lib_;
  std::unique_ptr<archive, int (*)(archive*)> archive_;
  ByteStream* source_ = nullptr;
  std::exception_ptr source_error_;  // an exception must not pass through C code
};

}  // namespace stax

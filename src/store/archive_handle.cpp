#include "store/archive_handle.h"

#include <new>

#include "base/text.h"
#include "store/unusable.h"

namespace stax {

ArchiveHandle::ArchiveHandle() : archive_(lib_.read_new(), lib_.read_free) {
  if (!archive_) throw std::bad_alloc();
}

void ArchiveHandle::open(ByteStream& source) {
  source_ = &source;
  const auto read = [](archive*, void* context, const void** buffer) -> la_ssize_t {
    auto& self = *static_cast<ArchiveHandle*>(context);
    try {
      const std::string_view piece = self.source_->next();
      *buffer = piece.data();
      return static_cast<la_ssize_t>(piece.size());
    } catch (...) {
      self.source_error_ = std::current_exception();
      return ARCHIVE_FATAL;
    }
  };
  require(lib_.read_open(get(), this, nullptr, read, nullptr) == ARCHIVE_OK);
}

void ArchiveHandle::require(bool went_well) const {
  if (source_error_) std::rethrow_exception(source_error_);
  if (went_well) return;
  const char* complaint = lib_.error_string(get());
  if (complaint != nullptr && std::string_view(complaint).find("header too large") != std::string_view::npos)
    throw unusable_content("an extended header of the archive is larger than the limit of 1 MiB");
  throw unusable_content("cannot read the archive: " + printable(complaint != nullptr ? complaint : "it is damaged"));
}

}  // namespace stax

#pragma once

#include <archive.h>
#include <archive_entry.h>

#include "base/shared_library.h"

namespace stax {

// Making one loads libarchive.
struct Libarchive {
  STAX_LIBRARY("libarchive13");

  STAX_FUNCTION(archive, entry_filetype);
  STAX_FUNCTION(archive, entry_hardlink);
  STAX_FUNCTION(archive, entry_pathname);
  STAX_FUNCTION(archive, entry_perm);
  STAX_FUNCTION(archive, entry_size);
  STAX_FUNCTION(archive, entry_symlink);
  STAX_FUNCTION(archive, error_string);
  STAX_FUNCTION(archive, read_append_filter);
  STAX_FUNCTION(archive, read_data_block);
  STAX_FUNCTION(archive, read_data_skip);
  STAX_FUNCTION(archive, read_free);
  STAX_FUNCTION(archive, read_new);
  STAX_FUNCTION(archive, read_next_header);
  STAX_FUNCTION(archive, read_open);
  STAX_FUNCTION(archive, read_open_filename);
  STAX_FUNCTION(archive, read_support_format_empty);
  STAX_FUNCTION(archive, read_support_format_raw);
  STAX_FUNCTION(archive, read_support_format_tar);
  STAX_FUNCTION(archive, read_support_format_zip_seekable);
};

}  // namespace stax

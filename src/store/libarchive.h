#pragma once

#include <archive.h>
#include <archive_entry.h>

#include "base/shared_library.h"

namespace stax {

// Making one loads libarchive.
struct Libarchive {
  STAX_LIBRARY("libarchive13");

  STAX_FUNCTION(archive, entry_clear);
  STAX_FUNCTION(archive, entry_copy_pathname);
  STAX_FUNCTION(archive, entry_copy_symlink);
  STAX_FUNCTION(archive, entry_filetype);
  STAX_FUNCTION(archive, entry_free);
  STAX_FUNCTION(archive, entry_hardlink);
  STAX_FUNCTION(archive, entry_new);
  STAX_FUNCTION(archive, entry_pathname);
  STAX_FUNCTION(archive, entry_perm);
  STAX_FUNCTION(archive, entry_set_mode);
  STAX_FUNCTION(archive, entry_set_size);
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
  STAX_FUNCTION(archive, write_close);
  STAX_FUNCTION(archive, write_data);
  STAX_FUNCTION(archive, write_free);
  STAX_FUNCTION(archive, write_header);
  STAX_FUNCTION(archive, write_new);
  STAX_FUNCTION(archive, write_open);
  STAX_FUNCTION(archive, write_set_bytes_in_last_block);
  STAX_FUNCTION(archive, write_set_bytes_per_block);
  STAX_FUNCTION(archive, write_set_format_gnutar);
};

}  // namespace stax

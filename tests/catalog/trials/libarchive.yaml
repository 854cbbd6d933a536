features: [lz4]
headers: archive.h
check: >-
  archive_read_support_format_all(archive_read_new()) == ARCHIVE_OK && archive_zlib_version() && archive_bzlib_version()
  && archive_liblzma_version() && archive_libzstd_version() && archive_liblz4_version()

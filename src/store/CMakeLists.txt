if(StaxIsal_FOUND)
  set(gzip_source gzip_isal.cpp)
  set(gzip_library PkgConfig::StaxIsal)
else()
  set(gzip_source gzip_zlib.cpp)
  set(gzip_library ZLIB::ZLIB)
endif()

stax_module(
  store
  SOURCES archive_handle.cpp
          archive_reader.cpp
          blob.cpp
          link_copies.cpp
          lost_modes.cpp
          member_path.cpp
          file_hashes.cpp
          file_queue.cpp
          folder_cursor.cpp
          gc_roots.cpp
          inflate.cpp
          patching.cpp
          size_limit.cpp
          store.cpp
          tree_hash.cpp
          tree_writer.cpp
          unpacker.cpp
          unsynced.cpp
          ${gzip_source}
          ${STAX_HOST_FOLDER}/member_names.cpp
          ${STAX_HOST_FOLDER}/open_folder.cpp
  USES model
  LOAD LibArchive::LibArchive
  LINK PkgConfig::StaxZstd ${gzip_library})

stax_module(
  publish
  SOURCES compressor.cpp
          file_list.cpp
          ignore_rules.cpp
          layer_writer.cpp
          pack.cpp
          publish.cpp
          tagging.cpp
          tar_writer.cpp
          timestamp.cpp
          yank.cpp
  USES format oci store
  LINK PkgConfig::StaxZstd ZLIB::ZLIB)

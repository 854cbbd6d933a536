stax_module(
  publish
  SOURCES ignore_rules.cpp layer_writer.cpp pack.cpp publish.cpp
  USES format oci
  LINK LibArchive::LibArchive ZLIB::ZLIB)

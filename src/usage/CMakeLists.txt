stax_module(
  usage
  SOURCES command_line.cpp pkg_config_file.cpp pkg_config_writer.cpp
  USES inspect)

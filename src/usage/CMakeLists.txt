stax_module(
  usage
  SOURCES pkg_config.cpp
          prebuilt.cpp
  USES inspect)

stax_module(
  oci
  SOURCES authenticator.cpp
          base64.cpp
          descriptor_json.cpp
          image.cpp
          layout.cpp
          refusal.cpp
          remote_registry.cpp
  USES model net)

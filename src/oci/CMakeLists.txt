stax_module(
  oci
  SOURCES artifact.cpp
          authenticator.cpp
          base64.cpp
          blob_upload.cpp
          cache_repository.cpp
          credential_exchange.cpp
          credential_file.cpp
          credential_finder.cpp
          credential_helper.cpp
          credential_realm.cpp
          credentials.cpp
          descriptor_json.cpp
          image.cpp
          layout.cpp
          layout_index.cpp
          login.cpp
          machine_config.cpp
          mirrored_registry.cpp
          refusal.cpp
          registry.cpp
          registry_settings.cpp
          remote_registry.cpp
          tag_list.cpp
          verified_blob.cpp
  USES format model net)

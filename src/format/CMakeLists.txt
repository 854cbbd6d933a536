stax_module(
  format
  SOURCES description_reader.cpp
          document.cpp
          entry_reader.cpp
          lock_file.cpp
          manifest_editor.cpp
          manifest_reader.cpp
          package_metadata.cpp
          plan_json.cpp
          saved_text.cpp
          trust_reader.cpp
          yaml.cpp
          yaml_list.cpp
          yaml_pitfalls.cpp
          yaml_writer.cpp
  USES model
  LINK yaml-cpp::yaml-cpp)

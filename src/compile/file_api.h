#pragma once

#include <map>
#include <string>
#include <vector>

#include "base/file.h"
#include "model/description.h"

// CMake's File API, as far as it tells how targets are compiled. All paths are absolute.
namespace stax {

struct CodemodelGroup {
  std::string language;  // such as CXX or ASM_NASM
  std::string standard;  // empty if the target names none
  Strings sources;
  Strings includes;
  Strings defines;
  Strings flags;
  Strings precompiled_headers;
};

struct CodemodelTarget {
  std::vector<CodemodelGroup> groups;
  Strings objects;     // among its sources
  Strings link_flags;  // its libraries, and what leads to them
};

// Before the configure.
void request_codemodel(const fs::path& binary_folder);
// By the targets' names.
[[nodiscard]] std::map<std::string, CodemodelTarget> read_codemodel(const fs::path& binary_folder);

// What the C++ compiler takes without a flag, such as "17".
[[nodiscard]] std::string default_cxx_standard(const fs::path& binary_folder);

}  // namespace stax

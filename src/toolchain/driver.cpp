#include "toolchain/driver.h"

#include <algorithm>

#include "base/text.h"
#include "toolchain/binary_format.h"

namespace stax {

const Driver& driver_of(Driver::Family family) {
  using enum Driver::Family;
  if (family == apple) return apple_driver();
  return family == gnu ? gnu_driver() : msvc_driver(family == clang_cl);
}

const Driver& driver_for(const Strings& command, const Platform& platform) {
  for (const std::string& word : command) {
    const std::string name = to_lower(name_of_program(word));
    if (name == "cl") return msvc_driver(/*is_clang=*/false);
    if (name.starts_with("clang-cl") || word == "--driver-mode=cl") return msvc_driver(/*is_clang=*/true);
  }
  return platform.is_apple() ? apple_driver() : gnu_driver();
}

}  // namespace stax

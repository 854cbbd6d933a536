#include "compile/checks.h"

#include <fmt/core.h>

#include <array>

namespace stax {

std::string finding(Check check, std::string_view message) {
  constexpr std::array kNames{"undefined-symbols", "compiled-in-prefix", "missing-files",
                              "build-folder",      "not-carried-over",   "linkage",
                              "unseen-compiler"};
  return fmt::format("{} [{}]", message, kNames.at(static_cast<std::size_t>(check)));
}

}  // namespace stax

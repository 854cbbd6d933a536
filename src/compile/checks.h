#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace stax {

// The ways in which a compiled package can be doubtful. Each warning ends with the name of its check, under which the
// manual explains it.
enum class Check : std::uint8_t {
  undefined_symbols,
  compiled_in_prefix,
  missing_files,
  build_folder,
  not_carried_over,
  linkage,
  unseen_compiler,
};

[[nodiscard]] std::string finding(Check check, std::string_view message);

}  // namespace stax

#pragma once

#include <string>
#include <string_view>
#include <vector>

// Windows has neither scripts that any program can start, nor links for everyone. So a launcher there is a shim: the
// small program of tool/windows/shim.cpp, followed by what it is to run. A copy of stax.exe would not do, since it
// needs its DLLs beside it.
namespace stax {

// After it come fields that each end in a NUL, and then an empty one. A field's first character says what it is.
inline constexpr std::string_view kShimMark = "\n<stax shim>\n";

enum class ShimField : char {
  program = 'P',  // the file to run
  alias = 'A',    // likewise, but it is told the shim's path as its own name
  set = '=',      // NAME=value
  prepend = '+',  // the same, for a list such as PATH
};

struct ShimOrder {
  ShimField field;
  std::string text;
};

// The bytes of an .exe. It exists only on Windows.
[[nodiscard]] std::string shim_for(const std::vector<ShimOrder>& orders);

}  // namespace stax

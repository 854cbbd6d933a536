#pragma once

#include <stax/error.h>

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <optional>
#include <string>
#include <string_view>

#include "base/text.h"

namespace stax {

// Each target defines this.
void fuzz(std::string_view input);

inline void require(bool holds, const char* property) {
  if (holds) return;
  std::fprintf(stderr, "untrue: %s\n", property);
  std::abort();
}

// Nothing if the input is refused. Any exception other than an Error is a finding.
template <typename Function>
auto unless_refused(const Function& function) -> std::optional<decltype(function())> {
  try {
    return function();
  } catch (const Error& error) {
    require(!error.cause().empty(), "a refusal gives its cause");
    return std::nullopt;
  }
}

inline std::string http_quoted(std::string_view text) {
  return '"' + replace_all(replace_all(text, "\\", "\\\\"), "\"", "\\\"") + '"';
}

}  // namespace stax

// NOLINTNEXTLINE(readability-identifier-naming, misc-definitions-in-headers): a target is one source file
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  stax::fuzz({reinterpret_cast<const char*>(data), size});
  return 0;
}

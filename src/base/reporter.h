#pragma once

#include <cstdint>
#include <string_view>

namespace stax {

// Where the library says what it is doing. Any thread may call it. This one says nothing.
class Reporter {
 public:
  virtual ~Reporter() = default;

  virtual void warning(std::string_view /*message*/) {}
  virtual void status(std::string_view /*message*/) {}
  // A download has come this far. It is over when `done` reaches `total`.
  virtual void progress(std::string_view /*name*/, std::uint64_t /*done*/, std::uint64_t /*total*/) {}
  // Shown only on request. Like the others, it must never be given a secret.
  virtual void detail(std::string_view /*message*/) {}
};

}  // namespace stax

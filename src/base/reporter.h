#pragma once

#include <string_view>

namespace stax {

// Where the library says what it is doing. Any thread may call it. This one says nothing.
class Reporter {
 public:
  virtual ~Reporter() = default;

  virtual void warning(std::string_view /*message*/) {}
  virtual void status(std::string_view /*message*/) {}
  // Shown only on request. Like the others, it must never be given a secret.
  virtual void detail(std::string_view /*message*/) {}
};

}  // namespace stax

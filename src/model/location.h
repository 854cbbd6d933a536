#pragma once

#include <stax/error.h>

#include <string>

namespace stax {

// Where something was written. Published metadata has a name but no lines.
struct Location {
  std::string file;
  int line = 0;
  int column = 0;

  [[nodiscard]] std::string str() const {
    return line == 0 ? file : file + ':' + std::to_string(line) + ':' + std::to_string(column);
  }

  [[nodiscard]] Error error(const std::string& cause, std::string next_step = {}) const {
    return {ErrorKind::invalid_input, str() + ": " + cause, std::move(next_step)};
  }
};

}  // namespace stax

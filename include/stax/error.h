#pragma once

#include <cstdint>
#include <exception>
#include <string>
#include <string_view>

namespace stax {

enum class ErrorKind : std::uint8_t {
  invalid_input,  // usage, a manifest, a lock or package metadata; a limit; a cycle
  local_io,       // this machine's files and programs
  unavailable,    // a registry or git server failed, or may not be asked
  absent,         // the server answered that there is no such thing, or none for this user
  unresolvable,   // a conflict, no fitting version, an unmet peer, a missing or stale lock
  unusable,       // a package that cannot be materialised
  integrity,      // bytes that do not match their digest
};

// The one exception that stax throws. what() gives the cause, then where it happened, then what to do next.
class Error : public std::exception {
 public:
  Error(ErrorKind kind, std::string cause, std::string next_step = {});

  // The same error with one more line that says where it happened.
  [[nodiscard]] Error within(std::string_view context) const;

  [[nodiscard]] ErrorKind kind() const noexcept { return kind_; }
  [[nodiscard]] int exit_code() const noexcept;
  [[nodiscard]] const std::string& cause() const noexcept { return cause_; }
  [[nodiscard]] const std::string& next_step() const noexcept { return next_step_; }
  [[nodiscard]] const char* what() const noexcept override { return message_.c_str(); }

 private:
  ErrorKind kind_;
  std::string cause_;
  std::string next_step_;
  std::string message_;
};

}  // namespace stax

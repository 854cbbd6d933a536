#include <stax/error.h>

#include <utility>

namespace stax {

Error::Error(ErrorKind kind, std::string cause, std::string next_step)
    : kind_(kind),
      cause_(std::move(cause)),
      next_step_(std::move(next_step)),
      message_(next_step_.empty() ? cause_ : cause_ + "\n  fix: " + next_step_) {}

Error Error::within(std::string_view context) const {
  return {kind_, cause_ + "\n  " + std::string(context), next_step_};
}

int Error::exit_code() const noexcept {
  switch (kind_) {
    case ErrorKind::invalid_input:
      return 1;
    case ErrorKind::local_io:
      return 2;
    case ErrorKind::unavailable:
    case ErrorKind::absent:
      return 3;
    case ErrorKind::unresolvable:
      return 4;
    case ErrorKind::unusable:
      return 5;
    case ErrorKind::integrity:
      return 6;
  }
  return 1;
}

}  // namespace stax

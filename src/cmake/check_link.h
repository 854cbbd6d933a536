#pragma once

#include "base/process.h"
#include "model/description.h"

namespace stax {

// The link step of a configure check that uses packages which this build has not compiled yet.
struct CheckLink {
  Strings command;
  fs::path log;
  Strings packages;  // each as NAME=ROOT
  Strings header_folders;
};

// Runs the linker. If it misses a symbol that one of the packages may have, the check's "no" is in doubt, and a line in
// the log says so.
[[nodiscard]] CommandResult run_check_link(const CheckLink& link, Environment environment);

}  // namespace stax

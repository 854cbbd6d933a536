#pragma once

#include <string>

#include "compile/toolchain.h"
#include "store/store.h"

namespace stax {

// Asks compilers, and keeps each answer in the store for as long as the files behind it stay.
class CompilerProbe {
 public:
  // Without `may_run`, an answer that is not kept is an error.
  CompilerProbe(const Store& store, const Environment& environment, bool may_run)
      : store_(store), environment_(environment), may_run_(may_run) {}

  // Empty if there is no such compiler.
  [[nodiscard]] CompilerIdentity identify(const Driver& driver, const Compiler& compiler, Language language) const;
  // A hash of what -march=native means on this machine.
  [[nodiscard]] std::string processor(const Toolchain& toolchain) const;

 private:
  const Store& store_;
  const Environment& environment_;
  bool may_run_;
};

// The variables that compilers and builds get. Any other might change the result without changing the key.
[[nodiscard]] Environment build_environment(const Environment& environment);

}  // namespace stax

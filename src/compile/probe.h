#pragma once

#include <string>

#include "compile/toolchain.h"
#include "inspect/package_contents.h"
#include "store/store.h"

namespace stax {

// What a compiler turns out to be when it runs with its flags.
struct CompilerIdentity {
  std::string version;      // such as "gcc version 12.2.0 (Debian 12.2.0-14)"
  std::string target;       // such as x86_64-linux-gnu
  std::string c_library;    // such as "glibc 2.36"
  std::string cxx_library;  // such as "libstdc++ 12 (20220819)"
  std::string effect;       // a hash of its macros, of its basic headers, and of the flags that reach its back end
  Strings default_include_folders;
};

// Asks compilers, and keeps each answer in the store for as long as the files behind it stay.
class CompilerProbe {
 public:
  // Without `may_run`, an answer that is not kept is an error.
  CompilerProbe(const Store& store, const Environment& environment, bool may_run)
      : store_(store), environment_(environment), may_run_(may_run) {}

  // Empty if there is no such compiler.
  [[nodiscard]] CompilerIdentity identify(const Compiler& compiler, Language language) const;
  // A hash of what -march=native means on this machine.
  [[nodiscard]] std::string processor(const Toolchain& toolchain) const;

 private:
  const Store& store_;
  const Environment& environment_;
  bool may_run_;
};

// The variables that compilers and builds get. Any other might change the result without changing the key.
[[nodiscard]] Environment build_environment(const Environment& environment);

// The files that the rules of a compiler's -MD list, with their targets.
[[nodiscard]] Strings files_in_make_rules(std::string_view rules);

}  // namespace stax

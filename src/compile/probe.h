#pragma once

#include <string>

#include "compile/toolchain.h"
#include "store/store.h"

namespace stax {

// Files that the machine's package manager has installed.
struct InstalledFiles {
  Strings packages;
  Strings paths;  // with their folders
};

// Asks the machine's tools, and keeps each answer in the store for as long as all that it depends on stays. What a
// wrapper depends on cannot be known, so it is asked each time. Any thread may call it.
class CompilerProbe {
 public:
  // Without `may_run`, an answer that is not kept is an error.
  CompilerProbe(const Store& store, const Environment& environment, bool may_run)
      : store_(store), environment_(environment), may_run_(may_run) {}

  // Each is empty if there is no such compiler.
  [[nodiscard]] CompilerIdentity identify(const Driver& driver, const Compiler& compiler, Language language) const;
  [[nodiscard]] LinkerIdentity identify_linker(const Toolchain& toolchain, const CompilerIdentity& compiler) const;
  // What a compiler of another language prints as its version.
  [[nodiscard]] std::string version_of(Strings command) const;
  // A hash of what -march=native means on this machine.
  [[nodiscard]] std::string processor(const Toolchain& toolchain) const;

  // All files of the packages that have any of `files`. Only dpkg is asked. Empty if it knows none of them.
  [[nodiscard]] InstalledFiles installed_with(const Strings& files) const;
  // Where pkg-config looks by itself.
  [[nodiscard]] Strings module_folders() const;

 private:
  template <typename Identity, typename Ask>
  [[nodiscard]] Identity answer_to(const Strings& question, const Ask& ask) const;
  [[nodiscard]] Strings question_for(const Driver& driver, std::string_view topic, Strings command) const;
  void require_leave_to_run(const std::string& program) const;

  const Store& store_;
  const Environment& environment_;
  bool may_run_;
};

// The variables that builds get. Any other might change the result without changing the key.
[[nodiscard]] Environment build_environment(const Environment& environment);
// Those that a compiler is probed with: all but stax's own, and those that have it write other files.
[[nodiscard]] Environment compiler_environment(Environment environment);

}  // namespace stax

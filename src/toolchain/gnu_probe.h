#pragma once

#include "toolchain/driver.h"

// The part of gnu_driver() that runs the compiler.
namespace stax {

[[nodiscard]] ProbeAnswer<CompilerIdentity> probe_gnu_compiler(Strings command, Language language,
                                                               const Environment& environment);
[[nodiscard]] ProbeAnswer<LinkerIdentity> probe_gnu_linker(Strings command, const Environment& environment);

}  // namespace stax

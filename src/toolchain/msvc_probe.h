#pragma once

#include "toolchain/driver.h"

// The part of the MSVC drivers that runs the compiler.
namespace stax::msvc {

// What the compiler is given to preprocess. It includes `kProbeHeader`, which is empty.
[[nodiscard]] std::string probe_source();
inline constexpr std::string_view kProbeHeader = "stax-probe.h";

// From all that the compiler has printed for that source, under /EP and /showIncludes.
[[nodiscard]] CompilerIdentity read_probe(std::string_view output);
// The folders of a variable such as INCLUDE or LIB.
[[nodiscard]] Strings folders_in_variable(const Environment& environment, const std::string& name);

[[nodiscard]] ProbeAnswer<CompilerIdentity> probe_compiler(const Driver& driver, const Strings& command,
                                                           Language language, const Environment& environment);
[[nodiscard]] ProbeAnswer<LinkerIdentity> probe_linker(const Strings& command, const Environment& environment);

}  // namespace stax::msvc

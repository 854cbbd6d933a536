#pragma once

#include <map>
#include <string>
#include <vector>

#include "bazel/cc_target.h"

namespace stax {

// The folder of a result that holds the package's sources and what its configure has generated.
inline constexpr const char* kCollected = "files";

// How one target of a result is built. What it links and passes on stands in the result's BuildResult.
struct TranslatedTarget {
  std::vector<CompileGroup> groups;
  Strings objects;  // of languages that Bazel does not compile
  bool is_program = false;
  bool always_link = false;
  std::string takes;  // what it needs from the machine, if it is refused for that
};

// What a result has in place of binaries. Its paths are relative to the result.
struct Translation {
  std::map<std::string, TranslatedTarget> targets;
  bool is_portable = false;  // it has only headers, and the configure has decided nothing about them

  void write(const fs::path& result) const;
  [[nodiscard]] static Translation read(const fs::path& result);
};

}  // namespace stax

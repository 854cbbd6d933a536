#pragma once

#include <map>
#include <string>
#include <vector>

#include "inspect/package_contents.h"

namespace stax {

// Bazel's build has a standard of its own, which holds unless it is older than this one.
struct LanguageStandard {
  std::string flag;      // without the year, such as -std=gnu++; empty if nothing is asked for
  std::string least;     // such as 11
  std::string fallback;  // the least where the build's options name none

  friend bool operator==(const LanguageStandard&, const LanguageStandard&) = default;
};

// Sources that are compiled alike.
struct CompileGroup {
  Strings sources;
  Strings includes;
  Strings defines;
  Strings options;
  LanguageStandard standard;
};

// A library or a program in a generated BUILD file. Its paths are relative to the repository.
struct CcTarget {
  std::string name;
  Strings aliases;
  bool exported = true;
  bool is_program = false;
  bool always_link = false;
  std::string refusal;  // why it cannot be used

  // For its users.
  Strings headers;
  Strings includes;
  Strings defines;
  Strings linker_flags;

  std::vector<CompileGroup> groups;
  Strings private_headers;  // all that its sources may include
  Strings binaries;         // libraries and objects that are linked as they are
  std::vector<Link> links;

  [[nodiscard]] bool has_code() const { return !groups.empty() || !binaries.empty(); }
};

// What a generated BUILD file offers, beside the package's files and tools.
struct CcPackage {
  std::vector<CcTarget> targets;
  std::map<std::string, std::string> built_tools;  // the file that its own build has made for each
  std::string refusal;                             // why it offers nothing
  Platform only_for;                               // empty if its targets are right for every platform
  std::string only_why;                            // the reason for that
};

}  // namespace stax

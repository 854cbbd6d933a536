#pragma once

#include <map>
#include <string>
#include <vector>

#include "compile/cmake_report.h"

namespace stax {

// Which targets of a configured project are compiled, and which of those its users get.
struct CMakeChoice {
  std::vector<const CMakeTarget*> libraries;  // with all that they pass on
  std::vector<const CMakeTarget*> programs;
  // By the name of a library that has the wrong linkage: the same library with the right one.
  std::map<std::string, const CMakeTarget*> replacements;
  Strings defaults;
  Strings to_compile;

  // `install_code` is that of all the project's install scripts.
  CMakeChoice(const PackageBuild& build, const CMakeReport& report, const std::string& install_code);

  // Its replacement, or else itself.
  [[nodiscard]] const CMakeTarget& in_place_of(const CMakeTarget& target) const;
  // Whether users may link it directly, and so get its objects.
  [[nodiscard]] bool offers_objects(const CMakeTarget& target) const;

 private:
  void add_library(const CMakeTarget& target);
  void add_what_users_get(const PackageBuild& build, const CMakeReport& report, const std::string& install_code);
  void add_what_it_takes(const CMakeTarget& library, const CMakeReport& report);

  Strings linked_directly_;  // by users, or through INTERFACE_LINK_LIBRARIES_DIRECT
};

}  // namespace stax

#pragma once

#include <map>
#include <string>
#include <vector>

#include "compile/cmake_report.h"

namespace stax {

// Which targets of a configured project are compiled, and offered.
struct CMakeChoice {
  std::vector<const BuildTarget*> libraries;  // with all that they pass on
  std::vector<const BuildTarget*> programs;
  std::map<std::string, const BuildTarget*> static_twins;  // by the names of the shared libraries that they replace
  Strings defaults;
  Strings to_compile;

  // `install_code` is that of all the project's install scripts.
  CMakeChoice(const PackageBuild& build, const CMakeReport& report, const std::string& install_code);

  // Its static twin, or else itself.
  [[nodiscard]] const BuildTarget& in_place_of(const BuildTarget& target) const;

 private:
  void add_library(const BuildTarget& target);
  void add_what_users_get(const PackageBuild& build, const CMakeReport& report, const std::string& install_code);
  void add_what_it_takes(const BuildTarget& library, const CMakeReport& report);
};

}  // namespace stax

#pragma once

#include <map>
#include <string>
#include <vector>

#include "cmake/output.h"

// What some targets need of the packages when they run, found by reading their binaries.
namespace stax {

struct PackagePlace {
  std::string name;
  std::string sources;
  std::string subdir;
  bool is_compiled = false;  // then `sources` is its result
  Strings folders;           // that its files lie in, or are built in
  Strings dependencies;
};

struct Shipment {
  using Libraries = std::map<std::string, fs::path>;  // by the name that they are loaded by

  std::vector<PackagePlace> packages;  // all that the targets link, with their dependencies
  Libraries libraries;                 // of the packages, and the DLLs that come with the compiler
  Libraries own_libraries;             // of the project
};

// Where the packages of a call lie, which the call leaves in its folder.
void write_package_places(const CMakeCall& call, GeneratedFiles& files);

// `report` is what cmake/private/LinkReport.cmake has found the targets to link.
[[nodiscard]] Shipment shipment_for(const fs::path& report);

}  // namespace stax

#pragma once

#include <map>
#include <string>
#include <vector>

#include "cmake/targets.h"

namespace stax {

struct OfferedLibrary {
  std::string item;  // the target or file to link
  Strings names;     // for find_library() and -l
};

// What a build gets when it looks for a package, in whichever way. Paths are absolute.
struct PackageOffer {
  std::string name;
  std::string version;
  PackageNames names;
  fs::path root;
  fs::path folder;  // for the files that the offer takes

  Strings header_folders;
  std::string installed_headers;  // one folder that has them all, if there is one
  std::vector<OfferedLibrary> libraries;
  Strings library_folders;                              // of those that are prebuilt
  std::map<std::string, std::string> pkg_config_files;  // those that it has installed, by name, and relocated
  Strings unbuilt_targets;                              // all names of the libraries that this build compiles
  std::map<std::string, std::string> export_names;      // what its config package would call its targets
  Strings components;
  bool has_msvc_names = false;
  bool is_compiled = false;  // then its libraries can be found as they are
};

// As far as it can be told before the package's own CMake files, if any, have run.
[[nodiscard]] PackageOffer offer_of(const CMakePackage& package);

// For find_package() to read.
void write_answers(const PackageOffer& offer, CMakeScript& script);
// For find_library(), find_path(), pkg-config, plain names of libraries, and configure checks.
void write_search_paths(const PackageOffer& offer, CMakeScript& script, GeneratedFiles& files);

}  // namespace stax

#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "compile/machine.h"

namespace stax {

// What a build may see of the machine, beside the toolchain.
struct Exposure {
  using Names = std::set<std::string, std::less<>>;

  bool is_whole = false;
  Names headers;    // files and folders that lie directly in the compiler's default folders
  Names libraries;  // as -l takes them
  Names modules;    // of pkg-config
  Names packages;   // of find_package, in lower case
  std::map<std::string, std::string> search_results;  // of find_library and its kin, by their variables

  // `name` is as #include takes it.
  [[nodiscard]] bool shows_header(std::string_view name) const;
  [[nodiscard]] bool shows_library(std::string_view name) const { return is_whole || libraries.contains(name); }
  [[nodiscard]] bool shows_module(std::string_view name) const { return is_whole || modules.contains(name); }
  [[nodiscard]] bool shows_package(std::string_view name) const;
  // Whether `other` has any header, library or module, and this one has them all.
  [[nodiscard]] bool shows_files_of(const Exposure& other) const;

  void add(const Exposure& other);

  friend bool operator==(const Exposure&, const Exposure&) = default;
};

// One library of the machine, known by its name and by some of its files. The machine's package manager tells its other
// files. Where that does not know it, they are those that are named like it.
[[nodiscard]] Exposure exposure_of_library(const std::string& name, const Strings& files, const Machine& machine);

// The machine's .pc file of a module, and those of all that it requires. Empty if the machine lacks it.
[[nodiscard]] Strings module_files(const std::string& module, const Machine& machine);

// What the package's `system` asks for. stax does not know the files of an apt or brew package, so those take the whole
// machine.
[[nodiscard]] Exposure declared_exposure(const PackagePlan& package, const Machine& machine);
[[nodiscard]] bool declares_libraries(const PackagePlan& package);

// What a dependency has used of the machine. Its headers and its link lines may lead there.
[[nodiscard]] Exposure exposure_in(const Record& record, const Machine& machine);

}  // namespace stax

#include "emit/cmake_output.h"

#include <set>

#include "emit/cmake_runtime.h"

namespace stax {

GeneratedFiles cmake_files(const CMakeCall& call) {
  GeneratedFiles files;
  CMakeScript caller;
  CMakeScript targets;
  targets.code("cmake_policy(VERSION 3.25...4.0)\ninclude(../runtime.cmake)");
  std::set<std::string> languages;
  for (const CMakePackage& package : call.packages) {
    caller.command("set", {package.blueprint->name + "_SOURCE_DIR", list_item(package.root)});
    for (const std::string& language : languages_of(package.provision)) languages.insert(language);
    write_targets(package, targets, files);
    write_tools(package, targets);
  }
  for (const std::string& language : languages) caller.command("enable_language", {language});
  Strings inputs;
  for (const fs::path& input : call.inputs) inputs.push_back(list_item(input));
  caller.command("set_property", {"DIRECTORY", "APPEND", "PROPERTY", "CMAKE_CONFIGURE_DEPENDS"}, inputs);
  caller.command("add_subdirectory", {list_item(call.folder), call.folder / "build"});

  files[call.folder.parent_path() / "runtime.cmake"] = kCMakeRuntime;
  files[call.folder / "CMakeLists.txt"] = targets.str();
  files[call.folder / "packages.cmake"] = caller.str();
  return files;
}

}  // namespace stax

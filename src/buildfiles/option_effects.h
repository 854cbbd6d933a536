#pragma once

#include <map>
#include <optional>
#include <string>

#include "buildfiles/cmake_project.h"
#include "buildfiles/library_settings.h"

// What an option guards is observed: the project is read with the option on and with it off, and the two are compared.
namespace stax {

// One reading of a project, with one value for each option.
struct ProjectReading {
  CMakeProject project;
  std::map<std::string, LibrarySettings> settings;
  Strings turned_off;  // the options that are named like extras, and whose defaults were overruled
  std::vector<std::pair<std::size_t, std::string>> fallbacks;  // see LookupRules
  std::size_t tests = 0;
  std::size_t documents = 0;     // custom targets in the folders of extras
  std::size_t fatal_errors = 0;  // those that follow a search
  std::size_t work = 0;
};

// Whether the option changes a library that exists without it. Where the option also adds tests, private flags do not
// count, since they only open the library to those tests. Nor does anything count if the tests require more packages.
// Where it generates documents, configured headers do not count, since they only announce those.
[[nodiscard]] bool changes_a_library(const ProjectReading& on, const ProjectReading& off);

// What the option guards, if that has requirements of its own and is no library.
[[nodiscard]] std::optional<OptionalPart> optional_part(const std::string& option, const ProjectReading& on,
                                                        const ProjectReading& off);

}  // namespace stax

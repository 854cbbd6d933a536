#pragma once

#include <string>

#include "format/manifest_editor.h"
#include "project/project.h"

namespace stax {

struct Addition {
  Strings sources;  // as pasted; a path starts at the working folder
  std::string as;
  std::string registry;  // instead of the manifest's
  Strings groups;
  bool is_provided = false;  // each of `sources` is then a name
  bool without_needs = false;
  bool is_global = false;
};

// A package that is declared already gets the new selector, and keeps its other keys. What the packages require is
// added with them. Returns the names of those that were asked for, and that are packages.
Strings add_entries(ManifestEditor& editor, Project& project, const Addition& addition);

// Adds what the build files of the packages with these names require. Throws if one of those cannot be added.
void add_requirements(ManifestEditor& editor, Project& project, const Strings& names);

}  // namespace stax

#pragma once

#include <optional>
#include <string>
#include <vector>

#include "format/manifest_editor.h"
#include "import/findings.h"
#include "project/project.h"

namespace stax {

struct ImportedEntry {
  std::string name;
  Value keys;
  std::optional<Location> wanted_at;  // nothing if only other packages need it
};

struct ImportReport {
  std::vector<ImportedEntry> added;
  std::vector<Omission> omissions;  // by file and line
};

// Turns wanted libraries into entries. One that cannot be added is listed, and the others are still added.
[[nodiscard]] ImportReport import_findings(const Findings& findings, ManifestEditor& editor, Project& project);

}  // namespace stax

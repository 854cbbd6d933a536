#pragma once

#include <functional>
#include <optional>
#include <string>

#include "format/manifest_editor.h"
#include "project/build.h"

namespace stax {

// Changes the text of a project's manifest. The project is as it was before.
using Edit = std::function<void(ManifestEditor&, Project&)>;

// What the project calls the package of an entry.
[[nodiscard]] std::string name_of(const Entry& entry, const Project& project);
void remove_entry(ManifestEditor& editor, Project& project, const std::string& name);
// Raises the version tags of the entries with these names, or of all if there are none.
void bump_entries(ManifestEditor& editor, Project& project, const Strings& names);

// Looks at an edited project and its build.
using EditObserver = std::function<void(Project&, const Build&)>;

struct EditOptions {
  LockOptions lock;
  Strings groups;              // that the build takes too
  bool dry_run = false;        // stops before it saves
  EditObserver before_saving;  // if it throws, nothing is saved
  EditObserver after_saving;
};

// The CMake target by which the project had best link the package of this name. If stax would build nothing of it,
// or the machine lacks a provided one, there is none, and a warning says why.
[[nodiscard]] std::optional<std::string> target_to_link(Project& project, const Build& build, const std::string& name);

// Edits the nearest manifest, or the global one, and builds it. A failure leaves the manifest and the lock as they
// were. Returns how the lock changed.
std::vector<LockChange> edit_project(const Context& context, bool global, const Edit& edit, const EditOptions& options);

// What a project in this folder starts with.
[[nodiscard]] std::string initial_manifest(const fs::path& folder);

// Edits a manifest, which need not exist yet, and writes only it and the lock: both, or neither.
void edit_and_lock(const Context& context, const fs::path& manifest, bool dry_run, const Edit& edit);

}  // namespace stax

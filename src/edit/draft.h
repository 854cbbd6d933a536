#pragma once

#include <optional>
#include <string>
#include <vector>

#include "catalog/catalog.h"
#include "format/manifest_editor.h"
#include "project/needs_graph.h"

namespace stax {

// The local package whose manifest is this file, if it had these bytes.
[[nodiscard]] Package package_from(const std::string& bytes, const fs::path& file);
// The project's own package as the editor has it now.
[[nodiscard]] Package edited_package(const ManifestEditor& editor, const Project& project);
// What to resolve to try that package out. The project's source takes it for the one on the disk from now on.
[[nodiscard]] Package root_around(const Package& edited, Project& project);
[[nodiscard]] Lock lock_so_far(const Project& project);

// An edit that is not saved yet, with its packages fetched and read. If it does not resolve, it knows only what the
// entries say, and leaves it to the build to explain.
class Draft {
 public:
  Draft(const ManifestEditor& editor, Project& project);
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;
  ~Draft() = default;

  [[nodiscard]] const std::vector<Entry>& entries() const { return package_.manifest().entries; }
  // What `needs` calls the entry at this position.
  [[nodiscard]] const std::string& name_at(std::size_t position) const { return names_.at(position); }
  [[nodiscard]] std::optional<std::size_t> position_of(const std::string& name) const;
  // Null if it is not known.
  [[nodiscard]] const PackageContents* contents_at(std::size_t position) const;

  // Whether the entry at this position is the row's library, whatever its source.
  [[nodiscard]] bool is_library(std::size_t position, const Row& row, const Catalog& catalog) const;
  // How another package declares the row's library. Null if none does.
  [[nodiscard]] const Entry* declared_below(const Row& row) const;
  // The positions of the entries that this one cannot do without.
  [[nodiscard]] std::vector<std::size_t> required_by(std::size_t position) const { return needs_of(position, true); }
  // Likewise, with those that it can do without.
  [[nodiscard]] std::vector<std::size_t> used_by(std::size_t position) const { return needs_of(position, false); }
  // The positions of the entries that the rest of a workspace requires, and does not declare itself.
  [[nodiscard]] std::vector<std::size_t> required_by_other_members() const;
  [[nodiscard]] bool is_resolved() const { return packages_.has_value(); }
  // The entry whose package a build gets when it looks for this.
  [[nodiscard]] std::optional<std::size_t> position_that_answers(const BuildLookup& lookup) const;
  // Whether any package of the project's own build does.
  [[nodiscard]] bool is_answered(const BuildLookup& lookup) const;

 private:
  [[nodiscard]] std::vector<std::size_t> needs_of(std::size_t position, bool only_required) const;

  Package package_;
  Package root_;
  Graph graph_;
  std::optional<InspectedPackages> packages_;
  Strings names_;                                    // beside the entries
  std::vector<std::optional<std::size_t>> indexes_;  // likewise; into `packages_`
};

}  // namespace stax

#pragma once

#include <optional>

#include "buildfiles/cmake_project.h"
#include "listfile/variable_commands.h"

namespace stax {

// Adds it, or strengthens the same one. Gives its position, or nothing if its name is none.
std::optional<std::size_t> add_lookup(BuildLookup lookup, std::vector<BuildLookup>& lookups);
// Null if none of `lookups` is of that kind and name.
[[nodiscard]] const BuildLookup* find_same(const BuildLookup& lookup, const std::vector<BuildLookup>& lookups);
// The range for a constraint as pkg-config and Meson write it, such as ">= 1.2". Empty if it is not one.
[[nodiscard]] std::string range_for(std::string_view constraint);

// Adds to a project what its commands look for, ask git about, or download.
class LookupRules {
 public:
  explicit LookupRules(CMakeProject& project) : project_(project) {}

  void read(const listfile::Call& call, bool is_in_extra);
  // For what it links without looking for it first, if that is none of its own targets.
  void add_linked_name(const std::string& item);
  // Whether the call is so near the last search that it may be the check of its result.
  [[nodiscard]] bool follows_search(const listfile::Call& call) const;

  // Each is a required lookup that may run only because the optional one before it has failed, with that one's name.
  std::vector<std::pair<std::size_t, std::string>> fallbacks;

 private:
  void add_search(const listfile::Call& call, BuildLookup lookup);
  void read_error(const listfile::Call& call);

  CMakeProject& project_;
  std::pair<std::string_view, std::size_t> last_search_;  // its file and line
  std::vector<std::size_t> recent_;                       // the lookups of the searches up to that one
};

}  // namespace stax

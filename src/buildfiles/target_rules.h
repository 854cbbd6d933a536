#pragma once

#include <map>
#include <string>
#include <vector>

#include "buildfiles/cmake_project.h"
#include "listfile/variable_commands.h"

namespace stax {

// Collects a project's targets from its commands.
class TargetRules {
 public:
  void read(const listfile::Call& call, const std::string& folder, bool folder_is_excluded);
  [[nodiscard]] bool has(const std::string& name) const { return index_.contains(name); }
  [[nodiscard]] std::vector<CMakeTarget> result() && { return std::move(targets_); }

 private:
  [[nodiscard]] CMakeTarget* find(const std::string& name);
  void define(const listfile::Call& call, const std::string& folder, bool folder_is_excluded);
  void set_properties(const listfile::Call& call);

  std::vector<CMakeTarget> targets_;
  std::map<std::string, std::size_t> index_;  // also by their aliases
};

}  // namespace stax

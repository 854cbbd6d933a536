#pragma once

#include <map>
#include <string>
#include <vector>

#include "compile/package_build.h"

namespace stax {

// A target as the real configure has left it, with its generator expressions evaluated.
struct ReportedTarget {
  using Properties = std::map<std::string, std::string, std::less<>>;

  Properties properties;    // for C++, if the project has that
  Properties c_properties;  // empty if it has no C
  bool has_cxx = true;

  [[nodiscard]] std::string text(std::string_view property) const;
  [[nodiscard]] Strings items(std::string_view property) const;
  [[nodiscard]] Strings items(std::string_view property, Language language) const;
};

// One item of a target's link libraries.
struct LinkItem {
  std::string name;  // a target by its real name, a path, a library or a flag
  bool is_link_only = false;
  std::string feature;
};

// What BuildHooks.cmake has written.
struct CMakeReport {
  std::vector<BuildTarget> targets;  // the package's own, with what its files say of them
  std::map<std::string, ReportedTarget> own;
  std::map<std::string, ReportedTarget> imported;
  std::map<std::string, std::string> aliases;
  std::string version;

  explicit CMakeReport(const PackageBuild& build);

  [[nodiscard]] const BuildTarget* find(const std::string& name) const;
  [[nodiscard]] std::vector<LinkItem> links(const ReportedTarget& target, std::string_view property) const;
};

}  // namespace stax

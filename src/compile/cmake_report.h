#pragma once

#include <map>
#include <string>
#include <vector>

#include "compile/file_api.h"
#include "compile/package_build.h"
#include "compile/reported_target.h"

namespace stax {

// What the real configure of a package has told, through Report.cmake and the File API.
struct CMakeReport {
  std::vector<CMakeTarget> targets;  // the package's own, with what its files say of them
  std::map<std::string, ReportedTarget> own;
  std::map<std::string, ReportedTarget> imported;
  std::map<std::string, std::string> aliases;
  std::map<std::string, CodemodelTarget> codemodel;
  std::map<std::string, std::vector<LinkItem>> runtimes;  // of the languages other than C and C++, by CMake's names
  std::string version;

  explicit CMakeReport(const PackageBuild& build);

  // By its name or by an alias. Null if it is not one of the package's own.
  [[nodiscard]] const CMakeTarget* find(const std::string& name) const;
  [[nodiscard]] const std::string& real_name(const std::string& name) const;
  // The real names of all that its users may come to link.
  [[nodiscard]] Strings passed_on(const std::string& target) const;

  // The target, and the object libraries whose objects it holds or hands to its users.
  [[nodiscard]] std::vector<const CMakeTarget*> parts_of(const CMakeTarget& target) const;
  // Null for an object that no target of the package makes.
  [[nodiscard]] const CMakeTarget* maker_of(const fs::path& object) const;

 private:
  void read_targets(const fs::path& folder);
  void read_runtimes(const fs::path& folder);
  void complete_targets();

  std::map<fs::path, const CMakeTarget*> makers_;  // by object
};

}  // namespace stax

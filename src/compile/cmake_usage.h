#pragma once

#include "compile/cmake_choice.h"

namespace stax {

// What one of the chosen libraries passes on to its users, in terms of the entry. The package has been installed.
class UsageReader {
 public:
  UsageReader(PackageBuild& build, const CMakeReport& report, const CMakeChoice& choice);

  void read(const BuildTarget& library, Target& target);
  // What a library or a program links for itself, as if it passed that on.
  [[nodiscard]] Target own_links(const BuildTarget& user);

 private:
  void add_own_headers(const BuildTarget& library, Target& target);
  [[nodiscard]] Strings installed_folders_for(const fs::path& folder) const;
  void add_foreign_headers(const ReportedTarget& from, Target& target) const;
  void add_compiler_settings(const ReportedTarget& from, Target& target) const;
  void add_linker_settings(const ReportedTarget& from, Target& target);
  void add_link(const LinkItem& item, Target& target);
  void add_imported(const LinkItem& item, Target& target);
  [[nodiscard]] std::string within_entry(std::string text) const;

  PackageBuild& build_;
  const CMakeReport& report_;
  const CMakeChoice& choice_;
  Strings installed_headers_;
  Strings module_folders_;
  Strings imports_seen_;  // by the current target
};

}  // namespace stax

#pragma once

#include "compile/cmake_choice.h"
#include "compile/cmake_headers.h"

namespace stax {

// Fills a component with what one of the chosen libraries passes on to its users. The package has been installed.
class UsageReader {
 public:
  UsageReader(PackageBuild& build, const CMakeReport& report, const CMakeChoice& choice)
      : build_(build), report_(report), choice_(choice), headers_(build, report) {}

  void read(const CMakeTarget& library, Component& component);
  // What a library or a program links for itself, as if it passed that on privately.
  [[nodiscard]] std::vector<LinkItem> own_links(const CMakeTarget& user);

 private:
  // `via` is the item by which the component links an imported target.
  void add_compile_items(const ReportedTarget& from, const LinkItem& via, Component& component);
  void add_link_items(const ReportedTarget& from, const LinkItem& via, Component& component);
  void add_link_settings(const ReportedTarget& from, const LinkItem& via, Component& component);
  void add_link(LinkItem item, Component& component);
  void add_link_text(const LinkItem& item, Component& component) const;
  void add_imported(const LinkItem& item, Component& component);
  void add_languages(const CMakeTarget& library, Component& component) const;
  void add_modules(const ReportedTarget& from, Component& component) const;
  [[nodiscard]] std::optional<LinkItem> link_to_dependency(const LinkItem& item) const;
  [[nodiscard]] std::string carried(const std::string& expression, const Component& component);

  PackageBuild& build_;
  const CMakeReport& report_;
  const CMakeChoice& choice_;
  HeaderFinder headers_;
  Strings open_imports_;  // those whose links are being added
};

}  // namespace stax

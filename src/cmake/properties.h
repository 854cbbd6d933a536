#pragma once

#include <map>
#include <string>

#include "cmake/targets.h"

namespace stax {

// Spells a component as the properties of a CMake target. Each value is a list.
class PropertyWriter {
 public:
  using Properties = std::map<std::string, Strings>;

  // `files` gets the headers that some defines take.
  PropertyWriter(const CMakePackage& package, GeneratedFiles& files) : package_(package), files_(files) {}

  // What its users get. `root` is that of its build. With a `configuration`, the values hold for that alone.
  void add_usage(const Component& component, const fs::path& root, const std::string& configuration);
  // What it is compiled with itself, in the user's build. After `add_usage`.
  void add_own_build(const Component& component);
  // What the interfaces of its modules are compiled with there.
  void add_module_build(const Component& component, const fs::path& root);

  [[nodiscard]] const Properties& properties() const noexcept { return properties_; }
  // The link libraries for a platform whose CMake knows no groups. Empty unless they have a group.
  [[nodiscard]] Strings ungrouped_links() const { return has_group_ ? ungrouped_links_ : Strings{}; }

 private:
  void add_files(const Component& component);
  void add_compile_items(const std::vector<CompileItem>& items, const std::string& prefix);
  void add_link_items(const std::vector<LinkItem>& items, const std::string& prefix);
  void add(const std::string& property, const std::string& value);
  [[nodiscard]] std::string in_configuration(const std::string& value) const;
  [[nodiscard]] std::string link_text(const LinkItem& item) const;
  [[nodiscard]] std::string absolute(const std::string& path) const;

  const CMakePackage& package_;
  GeneratedFiles& files_;
  fs::path root_;
  std::string configuration_;
  Properties properties_;
  Strings ungrouped_links_;
  bool has_group_ = false;
};

// Such as zlib::zlib. A component that is not exported has a name that only its own package knows.
[[nodiscard]] std::string target_name(const CMakePackage& user, const std::string& package,
                                      const std::string& component);

}  // namespace stax

#pragma once

#include <map>
#include <set>
#include <string>
#include <string_view>

#include "buildfiles/cmake_project.h"
#include "listfile/interpreter.h"

namespace stax {

[[nodiscard]] bool is_header(std::string_view path);
// That, or another file that code may include, such as an .inl or one without an ending.
[[nodiscard]] bool is_includable(const fs::path& file);

// "fmt" for fmt-config.cmake or fmtConfig.cmake. Empty for any other file.
[[nodiscard]] std::string config_package_of(std::string_view file);

// Those of GNUInstallDirs.
void set_install_variables(listfile::Variables& variables);

// Learns from a project's install rules where its users expect its headers, and by which names they look for it.
class InstallRules {
 public:
  InstallRules(const listfile::Interpreter& interpreter, CMakeProject& project)
      : interpreter_(interpreter), project_(project) {}

  void read(const listfile::Call& call);

 private:
  void note_names(const listfile::Call& call, bool with_configs);
  void install(const listfile::Call& call);
  void add_headers(const Strings& paths, const std::string& destination, const listfile::Call& call);
  void add_header(const std::string& from, const fs::path& place, bool is_folder);

  const listfile::Interpreter& interpreter_;
  CMakeProject& project_;
  std::map<std::string, Strings> public_headers_;  // by target
  std::set<std::string> installed_;
};

}  // namespace stax

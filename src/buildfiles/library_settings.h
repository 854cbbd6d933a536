#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "listfile/interpreter.h"

namespace stax {

// What a library is compiled with, or what a configured header holds. Warning flags are left out. The texts mean
// nothing by themselves: they serve to compare two readings of one project.
struct LibrarySettings {
  std::set<std::string> structure;  // sources, links, and all that users inherit
  std::set<std::string> flags;      // private defines, options and properties
  std::set<std::string> sources;    // as absolute paths

  friend bool operator==(const LibrarySettings&, const LibrarySettings&) = default;
};

// Collects the settings of a project's libraries from its commands, including those that may not run.
class SettingsRules {
 public:
  SettingsRules(listfile::Interpreter& interpreter, listfile::Host& host) : interpreter_(interpreter), host_(host) {}

  void read(const listfile::Call& call);
  void enter_folder();
  void leave_folder();
  // The keys are the names of libraries and the paths of configured files.
  [[nodiscard]] std::map<std::string, LibrarySettings> result() &&;

 private:
  struct Folder {
    std::set<std::string> flags;
    std::vector<std::string> libraries;
  };

  void define(const listfile::Call& call);
  void add_to_target(const listfile::Call& call);
  void set_properties(const listfile::Call& call);
  void add_to_folder(const listfile::Call& call);
  void configure_file(const listfile::Call& call);
  void write_file(const listfile::Call& call);
  void add_variables_of(std::string_view text, std::set<std::string>& content);

  listfile::Interpreter& interpreter_;
  listfile::Host& host_;
  std::map<std::string, LibrarySettings> settings_;
  std::map<std::string, std::set<std::string>> source_flags_;
  std::vector<Folder> folders_{1};
};

}  // namespace stax

#pragma once

#include <map>
#include <set>
#include <string>
#include <unordered_set>
#include <vector>

#include "compile/dependency_use.h"
#include "compile/exposure.h"
#include "launcher/journal.h"

namespace stax {

// A library that a build has looked for in vain.
struct Miss {
  BuildLookup lookup;
  double time = 0;  // see Launch
  Strings files;    // what the machine has of it, out of the build's view
  // That of a find_library or find_path which is no part of a find_package, and what it would have got.
  std::string variable;
  std::string value;
  bool is_worth_naming = true;  // a check for another system's header is not
};

struct Download {
  std::string address;
  std::string name;              // by which FetchContent asks for it, if it does
  std::string external_project;  // likewise, for ExternalProject
  std::string revision;          // of a repository
  bool is_repository = false;
};

// A folder of this name in a build's own has links to the toolchain's files, in include/ and lib/.
inline constexpr const char* kToolchainView = "stax-toolchain";

// Whether a program of this name is the shell, one of its plain utilities, or a build tool. No record has those.
[[nodiscard]] bool is_exempt_program(std::string_view file);

// Makes the record of one build from what its tools tell.
class Observer {
 public:
  // The key and the dependencies stand for all in `covered_folders`. The machine and the exposure must outlive it.
  Observer(const Machine& machine, const Exposure& exposure, Strings covered_folders, DependencyUse use)
      : dependency_use(std::move(use)),
        machine_(machine),
        exposure_(exposure),
        covered_folders_(std::move(covered_folders)) {}

  Record record;
  DependencyUse dependency_use;
  std::vector<Miss> misses;
  std::vector<Download> downloads;
  Strings flags;              // see CompilerCall::notable_flags
  Strings foreign_compilers;  // see Launch
  std::set<std::string> linked_files;
  bool has_compiled = false;
  Strings own_modules;                              // those of its dependencies
  std::map<std::string, std::string> real_folders;  // by the folders of links that stand for them

  [[nodiscard]] const Machine& machine() const noexcept { return machine_; }
  [[nodiscard]] const Exposure& exposure() const noexcept { return exposure_; }
  // Whether this is an absolute path that the key does not stand for.
  [[nodiscard]] bool is_outside(std::string_view path) const;

  // For a build tool's own modules. It also takes back what has been noted of them.
  void exempt(const std::string& folder);

  void take(const Launch& launch);

  // The build has looked these up. Each passes over what needs no record.
  void note(Lookup lookup, const std::string& name);
  void note_file(const std::string& path);
  void note_existence(const std::string& path);
  void note_program(const std::string& name);
  void note_header(const std::string& name, Language language);
  void note_library(const std::string& name);
  void note_link_input(const fs::path& file);
  void note_module(const std::string& name);
  void note_cxx_settings();
  void note_download(Download download);
  // It counts as a miss only if the library is hidden, since a link may fail for any reason.
  void miss_library(const std::string& name, double time);

  // The config files of a CMake package. They go into the record if `is_visible`.
  [[nodiscard]] Strings search_configs(const std::string& package, bool is_visible);
  // The folders below a prefix in which CMake looks for libraries.
  [[nodiscard]] Strings library_subfolders() const;

 private:
  [[nodiscard]] Lookup lookup_of_header(const std::string& name, Language language) const;
  [[nodiscard]] bool note_found(Lookup lookup, const std::string& name, const std::string& file);
  void take_headers(const Launch& launch);
  [[nodiscard]] std::string behind_links(const std::string& file) const;
  void take_header(const std::string& path, Language language);
  void note_earlier_places(const std::string& header, const Strings& search_path);
  void take_link(const Launch& launch);
  [[nodiscard]] bool note_module_in(const Strings& folders, const std::string& module);
  [[nodiscard]] bool is_scratch(const fs::path& file) const;
  void note_neighbours(const fs::path& header);
  void take_module(const std::string& name, double time);

  const Machine& machine_;
  const Exposure& exposure_;
  Strings covered_folders_;
  std::map<Strings, std::unordered_set<std::string>> seen_by_search_path_;
  std::map<Language, std::unordered_set<std::string>> seen_headers_;
  std::map<Language, Strings> tested_headers_;  // by the headers that were read
};

}  // namespace stax

#pragma once

#include <string_view>
#include <utility>

#include "base/environment.h"
#include "base/file.h"
#include "cmake/record.h"

namespace stax {

// Looks at the machine, and notes what it sees as facts. Paths are absolute, and need not exist.
class Observer {
 public:
  explicit Observer(const Environment& environment) : environment_(environment) {}

  void variable(const std::string& name);
  // Whether it is a file, a folder or nothing.
  fs::file_type entry(const fs::path& path);
  // Which links lead where on the way to it.
  void route(const fs::path& path);
  void content(const fs::path& file);
  // Size and time, which are quicker to check than the content. Only for stax's own files.
  void stamp(const fs::path& file);
  // The names in a folder, and in those up to `depth` levels below it.
  void listing(const fs::path& folder, int depth = 0);

  // Each of these notes all that decides the result of a function: expand_glob, hash_tree, and find_program.
  void glob(const fs::path& root, std::string_view pattern);
  void tree(const fs::path& folder);
  void program(const std::string& name);

  [[nodiscard]] CMakeFacts facts() && { return std::move(facts_); }

 private:
  void note(CMakeFact::Kind kind, std::string subject, std::string value = {});
  // Each says whether it is one.
  bool link(const fs::path& path);
  bool runnable(const fs::path& path);
  // The subfolders.
  std::vector<fs::path> list(const fs::path& folder);
  void list_deeply(const fs::path& folder);

  const Environment& environment_;
  CMakeFacts facts_;
};

}  // namespace stax

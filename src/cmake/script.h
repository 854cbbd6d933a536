#pragma once

#include <string>
#include <string_view>

#include "base/file.h"
#include "listfile/syntax.h"
#include "model/description.h"

namespace stax {

// Starts the CMakeLists.txt of each folder that stax adds.
inline constexpr std::string_view kFolderHead =
    "cmake_policy(VERSION 3.25...4.0)\nset_property(DIRECTORY PROPERTY _stax_is_package ON)";

// Writes CMake code in which every argument stays the text that it was given.
class CMakeScript {
 public:
  void command(std::string_view name, const Strings& arguments, const Strings& more = {});
  // Leaves the command out if there are no `items`.
  void command_if_any(std::string_view name, const Strings& arguments, const Strings& items);
  // For code that holds no text from a package or a user.
  void code(std::string_view line);

  // Whether a command is one of the functions in runtime/.
  [[nodiscard]] bool needs_runtime() const noexcept { return needs_runtime_; }
  [[nodiscard]] const std::string& str() const noexcept { return text_; }

 private:
  std::string text_;
  bool needs_runtime_ = false;
};

using listfile::in_quotes;

// The pattern of file(GLOB) that matches just this path.
[[nodiscard]] std::string glob_escaped(std::string_view path);

// The text itself if a list of CMake's, which also evaluates generator expressions, gives it back as one item;
// otherwise an error that names it.
[[nodiscard]] std::string list_item(std::string text);

}  // namespace stax

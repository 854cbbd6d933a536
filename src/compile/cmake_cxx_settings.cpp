#include "compile/cmake_cxx_settings.h"

#include <algorithm>

#include "base/text.h"
#include "listfile/syntax.h"

namespace stax {

// The name of a variable may be put together, as in CMAKE_${language}_FLAGS.
bool names_cxx_settings(std::string_view text) {
  return contains(text, "CMAKE_CXX_FLAGS") || contains(text, "CXX_STANDARD") || contains(text, "CXX_EXTENSIONS") ||
         contains(text, "CMAKE_${");
}

// A command that changes one of them does not pass it on.
std::set<std::size_t> lines_that_read_cxx_settings(const std::string& code) {
  std::set<std::size_t> lines;
  for (const listfile::Invocation& call : listfile::parse(names_cxx_settings(code) ? code : "")) {
    const auto names_one = [](const listfile::Argument& argument) { return names_cxx_settings(argument.text); };
    if (std::ranges::none_of(call.arguments, names_one)) continue;
    if (call.name != "set" || !call.arguments.front().text.starts_with("CMAKE_CXX_")) lines.insert(call.line);
  }
  return lines;
}

}  // namespace stax

#include "toolchain/verbose_output.h"

#include <fmt/core.h>

#include <span>

#include "base/file_search.h"
#include "base/text.h"
#include "toolchain/driver.h"

namespace stax {

VerboseOutput::VerboseOutput(std::string_view output) {
  bool lists_folders = false;
  for (const std::string_view line : split(output, '\n')) {
    const auto after = [&](std::string_view start) {
      return line.starts_with(start) ? Strings{std::string(trim(line.substr(start.size())))} : Strings{};
    };
    if (version.empty() && (line.starts_with("gcc version ") || contains(line, "clang version "))) version = trim(line);
    for (const std::string& name : after("Target: ")) target = name;
    for (const std::string& folder : after("ignoring nonexistent directory "))
      append(absent_folders, command_words(folder));
    append(settings_files, after("Reading specs from "));
    append(settings_files, after("Configuration file: "));
    if (line.starts_with(' ') && contains(line, " -E ")) back_end = command_words(line);
    if (lists_folders && line.starts_with(' '))
      include_folders.push_back(as_spelled_on_disk((fs::path(trim(line)) / "").lexically_normal().parent_path()));
    lists_folders = line.starts_with("#include ") || (lists_folders && line.starts_with(' '));
  }
}

std::string VerboseOutput::back_end_flags() const {
  std::string flags;
  for (const std::string& word : back_end) {
    const bool is_flag = word.size() > 1 && word[0] == '-' && std::string_view("fmOgs").find(word[1]) != word.npos;
    if (is_flag && word.find_first_of("/\\") == word.npos && !is_about_diagnostics(gnu_driver().role_of(word)))
      flags += word + '\n';
  }
  return flags;
}

// Clang is its own back end. GCC's driver holds a sentence that it prints.
bool VerboseOutput::comes_from(const fs::path& program) const {
  std::error_code absent;
  if (!version.starts_with("gcc ")) return !back_end.empty() && fs::equivalent(program, back_end.front(), absent);
  return !read_part(program, 0, 2).starts_with("#!") && !find_in_file(program, "Using built-in specs").empty();
}

Strings places_of_headers(const Strings& headers, const Strings& folders) {
  Strings places = headers;
  for (const fs::path header : headers) {
    for (auto folder = folders.begin(); folder != folders.end(); ++folder) {
      if (!lies_in(header, *folder)) continue;
      for (const fs::path earlier : std::span(folders.begin(), folder))
        places.push_back(earlier / header.lexically_relative(*folder));
    }
  }
  return places;
}

Error unknown_compiler(const std::string& compiler, std::string_view errors) {
  std::string reason = "it is neither GCC nor Clang, nor MSVC";
  for (const std::string_view line : split(errors, '\n')) {
    if (contains(line, "error: ") || contains(line, " error C") || contains(line, ": not found")) reason = trim(line);
  }
  return {ErrorKind::local_io, fmt::format("stax cannot tell what the compiler {} is: {}", compiler, reason),
          "correct the compiler or its flags, or set STAX_BUILD=subproject"};
}

}  // namespace stax

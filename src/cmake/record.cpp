#include "cmake/record.h"

#include <fmt/core.h>
#include <stax/digest.h>

#include "base/text.h"

namespace stax {
namespace {

// How CMake finds that an input has changed.
struct InputCheck {
  std::string broken_if;                // a condition
  std::string look;                     // or code that sets `seen`
  std::optional<std::string> expected;  // what that has to be, if not the input's value
};

std::string hash_of_listing(const Input& input) {
  Strings all;
  Strings files;
  for (const std::string_view name : split(input.value, '\0')) {
    if (name.empty()) continue;
    all.push_back(fs::path(input.subject) / split_once(name, '/').first);
    if (!name.ends_with('/')) files.push_back(all.back());
  }
  return Digest::of(join(all, ";") + '\n' + join(files, ";")).hex();
}

InputCheck check_of(const Input& input) {
  const std::string path = in_quotes(input.subject);
  switch (input.kind) {
    case Input::Kind::variable:
      return {.broken_if = fmt::format("NOT \"$ENV{{{}}}\" STREQUAL {}", input.subject, in_quotes(input.value))};
    case Input::Kind::type:
      if (input.value == Input::kAbsent) return {.broken_if = "EXISTS " + path};
      if (input.value == Input::kFolder) return {.broken_if = "NOT IS_DIRECTORY " + path};
      return {.broken_if = fmt::format("NOT EXISTS {0} OR IS_DIRECTORY {0}", path)};
    case Input::Kind::link:
      if (input.value.empty()) return {.broken_if = "IS_SYMLINK " + path};
      return {.broken_if = "NOT IS_SYMLINK " + path, .look = fmt::format("file(READ_SYMLINK {} seen)", path)};
    case Input::Kind::real_path:
      return {.look = fmt::format("get_filename_component(seen {} REALPATH)", path)};
    case Input::Kind::program:
      // if(IS_EXECUTABLE) needs CMake 3.29.
      return {.look = fmt::format("set(found NOTFOUND)\nfind_program(found NAMES {} NO_CACHE NO_DEFAULT_PATH)\n"
                                  "set(seen no)\nif(found)\nset(seen yes)\nendif()",
                                  path)};
    case Input::Kind::stamp:
      return {.look = fmt::format("file(SIZE {0} size)\nfile(TIMESTAMP {0} seen \"${{size}} %s%f\" UTC)", path)};
    case Input::Kind::content:
      return {.look = fmt::format("file(SHA256 {} seen)", path)};
    case Input::Kind::listing:
      return {.look = fmt::format("file(GLOB all {0})\nfile(GLOB files LIST_DIRECTORIES false {0})\n"
                                  "string(SHA256 seen \"${{all}}\\n${{files}}\")",
                                  in_quotes(glob_escaped(input.subject) + "/*")),
              .expected = hash_of_listing(input)};
    case Input::Kind::glob:
      break;
  }
  return {};
}

std::string stop_if(std::string_view condition) { return fmt::format("if({})\nreturn()\nendif()\n", condition); }

// CMake has no "**", so what it watches is somewhat more than the pattern matches.
void watch_glob(const Input& glob, CMakeScript& script) {
  const std::string& pattern = glob.pattern;
  const std::string root = glob_escaped(glob.subject) + '/';
  const std::size_t deep = pattern.find("**");
  if (deep == std::string::npos)
    return script.command("file", {"GLOB", "_stax_unused", "CONFIGURE_DEPENDS", root + pattern});
  const std::string leaf = pattern.ends_with("**") ? "*" : fs::path(pattern).filename().string();
  const bool may_be_folders = leaf.find('.') == std::string::npos;
  script.command("file", {"GLOB_RECURSE", "_stax_unused", "LIST_DIRECTORIES", may_be_folders ? "true" : "false",
                          "CONFIGURE_DEPENDS", root + pattern.substr(0, deep) + leaf});
}

}  // namespace

std::string cmake_record(std::span<const Input> inputs, const Strings& warnings) {
  Strings conditions;
  std::string looks;
  for (const Input& input : inputs) {
    const InputCheck check = check_of(input);
    if (!check.broken_if.empty()) conditions.push_back(check.broken_if);
    if (!check.look.empty())
      looks += check.look + '\n' + stop_if("NOT seen STREQUAL " + in_quotes(check.expected.value_or(input.value)));
  }
  // The conditions come first, so that a file is known to be there before it is read.
  std::string code = stop_if(join(conditions, "\nOR ")) + looks;
  for (const std::string& warning : warnings) {
    code += fmt::format("message(NOTICE {})\n", in_quotes("warning: " + printable(warning)));
  }
  return code + "set(current TRUE)\n";
}

void write_watches(std::span<const Input> inputs, const fs::path& caller, CMakeScript& script) {
  Strings files;
  Strings absent;
  for (const Input& input : inputs) {
    if (input.scope == Input::Scope::machine) continue;
    if (input.kind == Input::Kind::content || input.scope == Input::Scope::store) {
      files.push_back(list_item(input.subject));
    } else if (input.kind == Input::Kind::glob) {
      watch_glob(input, script);
    } else if (input.kind == Input::Kind::type && input.value == Input::kAbsent) {
      // One glob costs every build a process, and every project has looked for manifests in the folders above it.
      const bool is_above = stays_inside(caller.lexically_relative(fs::path(input.subject).parent_path()));
      if (!is_above) absent.push_back(glob_escaped(input.subject));
    }
  }
  script.command("set_property", {"DIRECTORY", "APPEND", "PROPERTY", "CMAKE_CONFIGURE_DEPENDS"}, files);
  script.command_if_any("file", {"GLOB", "_stax_unused", "CONFIGURE_DEPENDS"}, absent);
}

}  // namespace stax

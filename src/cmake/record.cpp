#include "cmake/record.h"

#include <fmt/core.h>

#include "base/text.h"
#include "cmake/script.h"

namespace stax {
namespace {

// How CMake finds that a fact no longer holds.
struct Check {
  std::string broken_if;  // a condition
  std::string look;       // or code that sets `seen`, which has to be the fact's value
};

Check check_of(const CMakeFact& fact) {
  const std::string path = in_quotes(fact.subject);
  switch (fact.kind) {
    case CMakeFact::Kind::variable:
      return {.broken_if = fmt::format("NOT \"$ENV{{{}}}\" STREQUAL {}", fact.subject, in_quotes(fact.value))};
    case CMakeFact::Kind::absent:
      return {.broken_if = "EXISTS " + path};
    case CMakeFact::Kind::file:
      return {.broken_if = fmt::format("NOT EXISTS {0} OR IS_DIRECTORY {0}", path)};
    case CMakeFact::Kind::folder:
      return {.broken_if = "NOT IS_DIRECTORY " + path};
    case CMakeFact::Kind::link:
      if (fact.value.empty()) return {.broken_if = "IS_SYMLINK " + path};
      return {.broken_if = "NOT IS_SYMLINK " + path, .look = fmt::format("file(READ_SYMLINK {} seen)", path)};
    case CMakeFact::Kind::real_path:
      return {.look = fmt::format("get_filename_component(seen {} REALPATH)", path)};
    case CMakeFact::Kind::program:
      // if(IS_EXECUTABLE) needs CMake 3.29.
      return {.look = fmt::format("set(found NOTFOUND)\nfind_program(found NAMES {} NO_CACHE NO_DEFAULT_PATH)\n"
                                  "set(seen no)\nif(found)\nset(seen yes)\nendif()",
                                  path)};
    case CMakeFact::Kind::stamp:
      return {.look = fmt::format("file(SIZE {0} size)\nfile(TIMESTAMP {0} seen \"${{size}} %s%f\" UTC)", path)};
    case CMakeFact::Kind::content:
      return {.look = fmt::format("file(SHA256 {} seen)", path)};
    case CMakeFact::Kind::listing:
      break;
  }
  return {.look = fmt::format("file(GLOB all {0})\nfile(GLOB files LIST_DIRECTORIES false {0})\n"
                              "string(SHA256 seen \"${{all}}\\n${{files}}\")",
                              in_quotes(glob_escaped(fact.subject) + "/*"))};
}

std::string stop_if(std::string_view condition) { return fmt::format("if({})\nreturn()\nendif()\n", condition); }

}  // namespace

std::string cmake_record(const CMakeFacts& facts, const Strings& warnings) {
  Strings conditions;
  std::string looks;
  for (const CMakeFact& fact : facts) {
    const Check check = check_of(fact);
    if (!check.broken_if.empty()) conditions.push_back(check.broken_if);
    if (!check.look.empty()) looks += check.look + '\n' + stop_if("NOT seen STREQUAL " + in_quotes(fact.value));
  }
  // The conditions come first, so that a file is known to be there before it is read.
  std::string code = stop_if(join(conditions, "\nOR ")) + looks;
  for (const std::string& warning : warnings) {
    code += fmt::format("message(NOTICE {})\n", in_quotes("warning: " + printable(warning)));
  }
  return code + "set(current TRUE)\n";
}

}  // namespace stax

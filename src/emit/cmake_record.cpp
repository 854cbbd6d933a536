#include "emit/cmake_record.h"

#include <fmt/core.h>

#include "base/text.h"
#include "emit/cmake_script.h"

namespace stax {
namespace {

std::string stop_if(std::string_view condition) { return fmt::format("if({})\nreturn()\nendif()\n", condition); }

// `look` sets the variable `seen`.
std::string stop_unless_seen(const std::string& look, const Fact& fact) {
  return look + '\n' + stop_if("NOT \"${seen}\" STREQUAL " + in_quotes(fact.value));
}

std::string check_of(const Fact& fact) {
  const std::string path = in_quotes(fact.subject);
  switch (fact.kind) {
    case Fact::Kind::variable:
      return stop_if(fmt::format("NOT \"$ENV{{{}}}\" STREQUAL {}", fact.subject, in_quotes(fact.value)));
    case Fact::Kind::absent:
      return stop_if("EXISTS " + path);
    case Fact::Kind::file:
      return stop_if(fmt::format("NOT EXISTS {0} OR IS_DIRECTORY {0}", path));
    case Fact::Kind::folder:
      return stop_if("NOT IS_DIRECTORY " + path);
    case Fact::Kind::link:
      if (fact.value.empty()) return stop_if("IS_SYMLINK " + path);
      return stop_if("NOT IS_SYMLINK " + path) +
             stop_unless_seen(fmt::format("file(READ_SYMLINK {} seen)", path), fact);
    case Fact::Kind::real_path:
      return stop_unless_seen(fmt::format("get_filename_component(seen {} REALPATH)", path), fact);
    case Fact::Kind::program:
      // if(IS_EXECUTABLE) needs CMake 3.29.
      return fmt::format("set(seen NOTFOUND)\nfind_program(seen NAMES {} NO_CACHE NO_DEFAULT_PATH)\n", path) +
             stop_if(fact.value.empty() ? "seen" : "NOT seen");
    case Fact::Kind::stamp:
      return stop_unless_seen(fmt::format("file(SIZE {0} size)\nfile(TIMESTAMP {0} seen \"${{size}} %s%f\" UTC)", path),
                              fact);
    case Fact::Kind::content:
      return stop_unless_seen(fmt::format("file(SHA256 {} seen)", path), fact);
    case Fact::Kind::listing:
      break;
  }
  return stop_unless_seen(fmt::format("file(GLOB all {0})\nfile(GLOB files LIST_DIRECTORIES false {0})\n"
                                      "string(SHA256 seen \"${{all}}\\n${{files}}\")",
                                      in_quotes(glob_escaped(fact.subject) + "/*")),
                          fact);
}

}  // namespace

std::string cmake_record(const Facts& facts, const Strings& warnings) {
  std::string code;
  for (const Fact& fact : facts) code += check_of(fact);
  for (const std::string& warning : warnings) {
    code += fmt::format("message(NOTICE {})\n", in_quotes("warning: " + printable(warning)));
  }
  return code + "set(current TRUE)\n";
}

}  // namespace stax

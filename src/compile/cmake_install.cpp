#include "compile/cmake_install.h"

#include <fmt/core.h>

#include <algorithm>
#include <span>

#include "base/text.h"
#include "compile/cmake_run.h"
#include "listfile/syntax.h"

namespace stax {
namespace {

constexpr const char* kInstallScript = "cmake_install.cmake";

// Lets an install script, and those that it includes, pass over missing files of these types. Gives their code.
std::string make_optional(const fs::path& script, const Strings& types) {
  std::string code = read_file(script).value_or("");
  if (code.empty()) return code;
  for (const std::string& type : types)
    code = replace_all(code, fmt::format("\" TYPE {} ", type), fmt::format("\" TYPE {} OPTIONAL ", type));
  update_file(script, code);
  // It leaves out those of folders that are excluded from all.
  for (const listfile::Invocation& call : listfile::parse(std::string(code))) {
    const fs::path included = call.name == "include" && !call.arguments.empty() ? call.arguments.front().text : "";
    if (included.filename() == kInstallScript && included != script) code += make_optional(included, types);
  }
  return code;
}

}  // namespace

std::string pass_over_missing_binaries(const PackageBuild& build) {
  return make_optional(build.binary() / kInstallScript, {"EXECUTABLE", "SHARED_LIBRARY", "STATIC_LIBRARY", "MODULE"});
}

Strings pass_over_missing_files(const PackageBuild& build) {
  Strings missing;
  for (const listfile::Invocation& call : listfile::parse(make_optional(build.binary() / kInstallScript, {}))) {
    const auto& arguments = call.arguments;
    const auto files = std::ranges::find(arguments, "FILES", &listfile::Argument::text);
    if (call.name != "file" || std::ranges::count(arguments, "OPTIONAL", &listfile::Argument::text) > 0) continue;
    for (const listfile::Argument& file : std::span(files, arguments.end())) {
      if (lies_in(file.text, build.folder()) && !fs::exists(file.text))
        add_unique(missing, {fs::path(file.text).filename()});
    }
  }
  static_cast<void>(make_optional(build.binary() / kInstallScript, {"FILE", "PROGRAM", "DIRECTORY"}));
  return missing;
}

bool installs(PackageBuild& build) {
  if (!fs::exists(build.binary() / kInstallScript)) return true;
  build.environment.set("DESTDIR", build.destdir());
  return build.succeeds({cmake_program(build), "--install", build.binary()});
}

}  // namespace stax

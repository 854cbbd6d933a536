#include "inspect/config_targets.h"

#include <algorithm>

#include "base/text.h"
#include "listfile/syntax.h"

namespace stax {
namespace {

// The code of those files beside the config file that may import a target, and its own.
Strings importing_code(const PackageFiles& files, const CMakeConfig& config) {
  Strings texts{files.read(config.file)};
  const fs::path folder = fs::path(config.file).parent_path();
  for (const std::string& name : files.glob("*.cmake", folder)) {
    const fs::path file = folder / name;
    if (file == config.file || name.starts_with("Find")) continue;
    if (std::string text = files.read(file); text.find(" IMPORTED") != std::string::npos)
      texts.push_back(std::move(text));
  }
  return texts;
}

bool imports_target(const listfile::Invocation& call) {
  return (call.name == "add_library" || call.name == "add_executable") &&
         std::ranges::count(call.arguments, "IMPORTED", &listfile::Argument::text) > 0;
}

CMakeTarget::Type imported_type_of(const listfile::Invocation& call) {
  using enum CMakeTarget::Type;
  if (call.name == "add_executable") return program;
  const std::string& type = call.arguments.at(1).text;
  if (type == "SHARED") return shared_library;
  if (type == "INTERFACE") return interface_library;
  return type == "STATIC" || type == "UNKNOWN" ? static_library : other;
}

}  // namespace

std::vector<CMakeTarget> imported_targets(const PackageFiles& files, const CMakeConfig& config) {
  std::vector<CMakeTarget> targets;
  for (const std::string& code : importing_code(files, config)) {
    for (const listfile::Invocation& call : listfile::parse(code)) {
      if (imports_target(call) && call.arguments.size() > 1 && is_word(call.arguments.front().text, "_.+-:"))
        targets.push_back({.name = call.arguments.front().text, .type = imported_type_of(call), .installed = true});
    }
  }
  return targets;
}

Strings unguarded_targets(const PackageFiles& files, const CMakeConfig& config) {
  Strings defined;
  Strings tested;
  for (const std::string& code : importing_code(files, config)) {
    if (code.find("# Generated CMake target import file") != std::string::npos) continue;  // It has a guard.
    for (const listfile::Invocation& call : listfile::parse(code)) {
      if (imports_target(call)) defined.push_back(call.arguments.front().text);
      for (std::size_t i = 1; call.name.ends_with("if") && i < call.arguments.size(); ++i) {
        if (call.arguments[i - 1].text == "TARGET") tested.push_back(call.arguments[i].text);
      }
    }
  }
  // One test often guards several targets.
  return std::ranges::find_first_of(defined, tested) == defined.end() ? defined : Strings{};
}

bool offers_modules(const PackageFiles& files, const CMakeConfig& config) {
  std::vector<Strings> changes;
  for (const listfile::Invocation& call : listfile::parse(files.read(config.file))) {
    Strings words;
    for (const auto& argument : call.arguments) words.push_back(argument.text);
    if (std::ranges::count(words, "CMAKE_MODULE_PATH") > 0) changes.push_back(std::move(words));
  }
  // With a second change, it most likely restores the path.
  return changes.size() == 1 && std::ranges::count(changes.front(), "${CMAKE_CURRENT_LIST_DIR}") > 0;
}

}  // namespace stax

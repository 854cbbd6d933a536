#include "buildfiles/common_targets.h"

#include <algorithm>
#include <array>
#include <set>

#include "base/text.h"

namespace stax {
namespace {

using listfile::Invocation;

bool defines_program(const Invocation& call) {
  return call.name == "add_executable" || call.name == "add_custom_target";
}

bool means_a_target(const Invocation& call, std::size_t index) {
  const std::string& name = call.name;
  if (name == "add_test" || name == "set_tests_properties" || name == "add_dependencies") return true;
  if (index > 0) return call.arguments[index - 1].text == "TARGET" || (name == "get_target_property" && index == 1);
  return defines_program(call) || name.starts_with("target_") || name == "set_target_properties";
}

bool means_no_target(const Invocation& call) {
  const std::string& name = call.name;
  return name == "add_subdirectory" || name == "message" || name == "file" || name == "option" ||
         (name == "install" && call.arguments.front().text != "TARGETS");
}

// Nothing if the name also stands where its meaning cannot be told.
std::vector<TargetMention> mentions_of(const std::string& target, const ListFiles& files) {
  std::vector<TargetMention> mentions;
  const std::string in_expression = ':' + target + '>';
  for (const auto& [file, calls] : files) {
    for (const Invocation& call : calls) {
      for (std::size_t i = 0; i < call.arguments.size(); ++i) {
        const listfile::Argument& argument = call.arguments[i];
        if (argument.text.find(in_expression) != std::string::npos) return {};
        if (argument.text != target || means_no_target(call)) continue;
        if (!means_a_target(call, i)) return {};
        mentions.push_back({file.substr(kSourceRoot.size() + 1), argument.offset});
      }
    }
  }
  return mentions;
}

}  // namespace

bool is_common_target_name(std::string_view name) {
  constexpr std::array kNames{"bench",    "benchmarks", "check",    "clang-format", "clang-tidy", "coverage",
                              "cppcheck", "demo",       "dist",     "distclean",    "doc",        "docs",
                              "doxygen",  "example",    "examples", "format",       "lint",       "sample",
                              "samples",  "tests",      "tidy",     "uninstall"};
  return std::ranges::find(kNames, name) != kNames.end();
}

std::vector<TargetMention> find_common_targets(const ListFiles& files) {
  std::set<std::string> names;
  for (const auto& [file, calls] : files) {
    for (const Invocation& call : calls) {
      if (defines_program(call) && !call.arguments.empty() && is_common_target_name(call.arguments[0].text)) {
        names.insert(call.arguments[0].text);
      }
    }
  }
  std::vector<TargetMention> mentions;
  for (const std::string& name : names) std::ranges::move(mentions_of(name, files), std::back_inserter(mentions));
  return mentions;
}

}  // namespace stax

#include "run/launcher.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"

namespace stax {
namespace {

std::string fish_quoted(std::string_view text) {
  return fmt::format("'{}'", replace_all(replace_all(text, "\\", "\\\\"), "'", "\\'"));
}

}  // namespace

std::string launcher_script(const PackagePlan& package, const std::string& tool, std::span<const PackagePlan> packages,
                            std::span<const fs::path> roots) {
  const Composition environment = tool_environment(package, packages);
  const auto found = std::ranges::find_if(packages, [&](const PackagePlan& other) {
    return other.name == package.name && other.for_target == package.for_target;
  });
  const auto& tools = package.description().tools;
  if (found == packages.end() || !tools || !tools->contains(tool)) {
    throw Error(ErrorKind::invalid_input, fmt::format("{} has no tool named {}", package.name, tool));
  }
  const fs::path program = roots[static_cast<std::size_t>(found - packages.begin())] / tools->at(tool);
  // Python would write its bytecode into the store.
  const std::string settings = package.is_used_in_place() ? "" : sh_export("PYTHONDONTWRITEBYTECODE", "1", false);
  return fmt::format("#!/bin/sh\n# Written by stax.\n{}{}exec {} \"$@\"\n", settings,
                     sh_exports(with_roots(environment, roots)), shell_quoted(program.string()));
}

std::string sh_export(const std::string& name, const std::string& word, bool prepends) {
  return fmt::format("export {}={}{}\n", name, word, prepends ? fmt::format("\"${{{0}:+:${0}}}\"", name) : "");
}

std::string sh_exports(std::span<const Assignment> assignments) {
  std::string code;
  for (const auto& [name, value, prepends] : assignments) code += sh_export(name, shell_quoted(value), prepends);
  return code;
}

std::string fish_exports(std::span<const Assignment> assignments) {
  std::string code;
  for (const auto& [name, value, prepends] : assignments) {
    const std::string set = fmt::format("set -gx {} {}", name, fish_quoted(value));
    // In quotes, fish joins a variable such as PATH with ':', and it splits it again when it is set.
    code += prepends ? fmt::format("if test -n \"${0}\"; {1}\":${0}\"; else; {1}; end;\n", name, set) : set + ";\n";
  }
  return code;
}

}  // namespace stax

#include "run/launcher.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/process.h"
#include "base/shim.h"
#include "base/text.h"

namespace stax {
namespace {

std::string fish_quoted(std::string_view text) {
  return fmt::format("'{}'", replace_all(replace_all(text, "\\", "\\\\"), "'", "\\'"));
}

// PowerShell reads a program's output in the console's code page, so all but plain ASCII goes by its number.
std::string powershell_quoted(std::string_view text) {
  std::string word = "'";
  for (const char16_t unit : utf16_of(text)) {
    if (unit < u' ' || unit > u'~') {
      word += fmt::format("' + [char]{} + '", static_cast<unsigned>(unit));
    } else {
      word.append(unit == u'\'' ? 2 : 1, static_cast<char>(unit));
    }
  }
  return word + '\'';
}

// `tools` may leave out the suffix, so that one entry serves every system.
[[maybe_unused]] std::vector<ShimOrder> shim_orders(const fs::path& program, std::span<const Assignment> assignments) {
  std::vector<ShimOrder> orders;
  for (const auto& [name, value, prepends] : assignments)
    orders.push_back({prepends ? ShimField::prepend : ShimField::set, fmt::format("{}={}", name, value)});
  orders.push_back({ShimField::program, find_program(program.native(), {}).value_or(program)});
  return orders;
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
  std::vector<Assignment> assignments = with_roots(environment, roots);
  // Python would write its bytecode into the store.
  if (!package.is_used_in_place()) assignments.insert(assignments.begin(), {"PYTHONDONTWRITEBYTECODE", "1"});
  if constexpr (kOnWindows) return shim_for(shim_orders(program, assignments));
  return fmt::format("#!/bin/sh\n# Written by stax.\n{}exec {} \"$@\"\n", sh_exports(assignments),
                     shell_quoted(program.string()));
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

std::string powershell_exports(std::span<const Assignment> assignments) {
  std::string code;
  for (const auto& [name, value, prepends] : assignments) {
    const std::string rest = fmt::format(" + $(if ($env:{0}) {{ '{1}' + $env:{0} }})", name, kPathListSeparator);
    code += fmt::format("$env:{} = {}{}\n", name, powershell_quoted(value), prepends ? rest : "");
  }
  return code;
}

// A batch file is read in the console's code page, a line at a time.
std::string cmd_exports(std::span<const Assignment> assignments) {
  std::string code;
  for (const auto& [name, value, prepends] : assignments) {
    if (value.find_first_of("\"\r\n") != std::string::npos) {
      throw Error(ErrorKind::invalid_input,
                  fmt::format("{} holds a quote or a line break, which cmd.exe cannot set", name),
                  "use `--shell powershell`, or `stax exec`");
    }
    const std::string set = fmt::format("set \"{}={}", name, replace_all(value, "%", "%%"));
    code += prepends ? fmt::format("@if defined {0} ({1};%{0}%\") else {1}\"\r\n", name, set) : '@' + set + "\"\r\n";
  }
  const bool is_ascii = std::ranges::all_of(code, [](unsigned char c) { return c < 0x80; });
  return is_ascii ? code : "@chcp 65001 >NUL\r\n" + code;
}

}  // namespace stax

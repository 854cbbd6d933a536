#include "system/probe.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/process.h"
#include "base/temporary.h"
#include "base/text.h"

namespace stax {
namespace {

// Programs spell versions freely, as in "go1.22.3" or "3.0.2-0ubuntu1". A number with dots wins over a bare one.
std::optional<Version> version_in(std::string_view text) {
  constexpr std::string_view kDigits = "0123456789";
  std::optional<Version> bare;
  for (std::size_t start = text.find_first_of(kDigits); start != std::string_view::npos;) {
    const std::size_t end = text.find_first_not_of("0123456789.", start);
    Version version;
    std::size_t count = 0;
    for (const std::string_view part : split(text.substr(start, end - start), '.')) {
      if (part.empty() || count == version.numbers.size()) break;
      for (const char digit : part) {
        version.numbers.at(count) = version.numbers.at(count) * 10 + static_cast<std::uint64_t>(digit - '0');
      }
      ++count;
    }
    if (count > 1) return version;
    if (!bare) bare = version;
    start = text.find_first_of(kDigits, end);
  }
  return bare;
}

// The rest of the first line that starts so.
std::optional<std::string> line_after(std::string_view text, std::string_view start) {
  for (const std::string_view line : split(text, '\n')) {
    if (line.starts_with(start)) return std::string(line.substr(start.size()));
  }
  return std::nullopt;
}

Strings question_about(const Need& need, const Environment& environment) {
  if (need.kind == "pkgConfig")
    return {environment.get("PKG_CONFIG").value_or("pkg-config"), "--modversion", need.name};
  if (need.kind == "apt") return {"dpkg-query", "--show", "--showformat=${db:Status-Status} ${Version}\\n", need.name};
  if (need.kind == "brew") return {"brew", "list", "--versions", need.name};
  if (need.kind == "pip") return {"pip3", "show", need.name};
  if (need.kind == "npm") return {"npm", "ls", "--global", "--depth=0", "--parseable", "--long", need.name};
  if (need.kind == "cargo") return {"cargo", "install", "--list"};
  return {need.name};
}

// Debian writes [epoch:]upstream[-revision].
std::string upstream_version(std::string_view version) {
  version.remove_prefix(version.find(':') + 1);
  return std::string(version.substr(0, version.rfind('-')));
}

// The version under which an installed package provides this name. It is empty if that gives none.
std::optional<std::string> provided_version(const std::string& name, const Environment& environment) {
  const CommandResult all = run_command(
      {.arguments = {"dpkg-query", "--show", "--showformat=${db:Status-Status} ${Provides}\\n"}}, environment);
  for (const std::string_view line : split(all.output, '\n')) {
    const auto [status, provided] = split_once(line, ' ');
    if (status != "installed") continue;
    for (const std::string_view item : split(provided, ',')) {
      const auto [other, relation] = split_once(trim(item), ' ');
      if (other == name) return upstream_version(trim(split_once(split_once(relation, '=').second, ')').first));
    }
  }
  return std::nullopt;
}

// The plain word comes last, and in an empty folder: a program may take it for the name of a file or a host.
std::string version_of_program(const std::string& name, const Environment& environment) {
  const TemporaryFolder empty(fs::temp_directory_path());
  const std::string program = fs::absolute(find_program(name, environment).value());
  for (const char* question : {"--version", "-V", "version"}) {
    const CommandResult answer = run_command({.arguments = {program, question}, .folder = empty.path()}, environment);
    std::string text = answer.output + '\n' + answer.errors;
    if (answer.status == 0 && version_in(text)) return text;
  }
  return {};
}

// The part of the answer that holds the version, if the thing is installed.
std::optional<std::string> read_answer(const Need& need, const CommandResult& answer) {
  if (answer.status != 0) return std::nullopt;
  if (need.kind == "pkgConfig") return answer.output;
  if (need.kind == "apt") {
    const auto version = line_after(answer.output, "installed ");
    return version ? std::optional(upstream_version(*version)) : std::nullopt;
  }
  if (need.kind == "pip") return line_after(answer.output, "Version: ");
  if (need.kind == "npm") {
    const std::size_t found = answer.output.find(':' + need.name + '@');
    if (found == std::string::npos) return std::nullopt;
    return answer.output.substr(found + need.name.size() + 2);
  }
  return line_after(answer.output, need.name + ' ');
}

}  // namespace

std::optional<std::string> probe(const Need& need, const Environment& environment) {
  const Strings question = question_about(need, environment);
  const bool is_binary = need.kind == "binaries";
  if (!find_program(question.front(), environment)) {
    if (is_privileged(need)) return std::nullopt;
    return is_binary ? "not on PATH" : fmt::format("{} is not on PATH", question.front());
  }
  if (is_binary && !need.range) return std::nullopt;

  auto answer = is_binary ? version_of_program(need.name, environment)
                          : read_answer(need, run_command({.arguments = question}, environment));
  if (!answer && need.kind == "apt") answer = provided_version(need.name, environment);
  if (!answer) return "not installed";
  if (!need.range) return std::nullopt;
  const auto version = version_in(*answer);
  if (!version) return "its version cannot be told";
  if (need.range->fits(*version)) return std::nullopt;
  return fmt::format("found {}.{}.{}", version->numbers[0], version->numbers[1], version->numbers[2]);
}

bool is_python_externally_managed(const Environment& environment) {
  constexpr const char* kQuestion =
      "import os, sys, sysconfig\n"
      "marker = os.path.join(sysconfig.get_path('stdlib'), 'EXTERNALLY-MANAGED')\n"
      "print(sys.prefix == sys.base_prefix and os.path.exists(marker))";
  const auto pip = find_program("pip3", environment);
  const auto python = find_program(pip ? (pip->parent_path() / "python3").string() : "python3", environment);
  if (!python || environment.get("PIP_BREAK_SYSTEM_PACKAGES")) return false;
  return trim(run_command({.arguments = {*python, "-I", "-c", kQuestion}}, environment).output) == "True";
}

}  // namespace stax

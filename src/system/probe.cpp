#include "system/probe.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/process.h"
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
  return {need.name, "--version"};
}

// The part of the answer that holds the version, if the thing is installed.
std::optional<std::string> read_answer(const Need& need, const CommandResult& answer) {
  if (need.kind == "binaries") return answer.output + '\n' + answer.errors;
  if (answer.status != 0) return std::nullopt;
  if (need.kind == "pkgConfig") return answer.output;
  if (need.kind == "apt") return line_after(answer.output, "installed ");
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

  const auto answer = read_answer(need, run_command({.arguments = question}, environment));
  if (!answer) return "not installed";
  if (!need.range) return std::nullopt;
  const auto version = version_in(*answer);
  if (!version) return "its version cannot be told";
  if (need.range->fits(*version)) return std::nullopt;
  return fmt::format("found {}.{}.{}", version->numbers[0], version->numbers[1], version->numbers[2]);
}

}  // namespace stax

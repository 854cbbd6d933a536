#include "compile/configure_logs.h"

#include <fmt/core.h>

#include "base/text.h"

namespace stax {
namespace {

// Empty if the line does not have `start`.
std::string_view text_after(std::string_view line, std::string_view start) {
  const std::size_t at = line.find(start);
  return at == std::string_view::npos ? "" : line.substr(at + start.size());
}

}  // namespace

// Autoconf's test for a program has no command between its question and its answer.
void read_autoconf_logs(const fs::path& source, Observer& observer) {
  for (const fs::path file : list_tree(source)) {
    if (file.filename() != "config.log") continue;
    std::string asked_for;
    read_lines(source / file, [&](std::string_view line) {
      const bool is_answer = contains(line, ": result: ") || contains(line, ": found /");
      if (is_answer) observer.note_program(asked_for);
      asked_for = text_after(line, ": checking for ");
    });
  }
}

void read_meson_log(const fs::path& binary, Observer& observer) {
  read_lines(binary / "meson-logs/meson-log.txt", [&](std::string_view line) {
    if (line.starts_with("Program ") && contains(line, " found: ")) {
      for (const std::string_view name : split(text_after(line.substr(0, line.find(" found: ")), "Program "), ' '))
        observer.note_program(std::string(name));
    }
    // That is how it tells of a program such as pcap-config.
    if (const auto [first, rest] = split_once(line, ' '); rest.starts_with("found: "))
      observer.note_program(std::string(first));
    const double after_all_others = observer.misses.empty() ? 0 : observer.misses.back().time;
    if (line.starts_with("Library ") && line.ends_with(" found: NO"))
      observer.miss_library(std::string(split(line, ' ').at(1)), after_all_others);
    if (contains(line, "ERROR: ") && contains(line, " library '"))
      observer.miss_library(std::string(split_once(text_after(line, " library '"), '\'').first), after_all_others);
    for (const LanguageNames& language : kOtherLanguages) {
      if (line.starts_with(fmt::format("Compiler for language {} ", language.meson)))
        observer.note(Lookup::fact, language.cmake);
    }
  });
}

void read_program_tests(const fs::path& script, Observer& observer) {
  if (!fs::is_regular_file(script)) return;
  read_lines(script, [&](std::string_view line) {
    if (trim(line).starts_with('#')) return;
    for (const char* test : {"command -v ", "which ", "type -p ", "type -P "}) {
      const std::string_view rest = text_after(line, test);
      observer.note_program(std::string(rest.substr(0, rest.find_first_of(" )`;>|&"))));
    }
  });
}

}  // namespace stax

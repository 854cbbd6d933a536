#include "compile/build_log.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>

#include "base/text.h"
#include "launcher/journal.h"

namespace stax {
namespace {

constexpr std::size_t kKeptStart = std::size_t{2} << 20U;
constexpr std::size_t kKeptPart = std::size_t{128} << 10U;
constexpr std::size_t kLongestMark = 64;
constexpr std::size_t kLinesOfAnError = 10;

bool tells_of_an_error(std::string_view line) {
  constexpr std::array kMarks{"error: ",       "Error: ",     "ERROR: ",         "CMake Error",   "undefined reference",
                              "No space left", ": not found", "No rule to make", "cannot find -l"};
  return std::ranges::any_of(kMarks, [&](const char* mark) { return line.find(mark) != line.npos; });
}

}  // namespace

void CommandOutput::add(std::string_view piece) {
  window_.erase(0, window_.size() - std::min(window_.size(), kLongestMark)).append(piece);
  tells_of_full_disk_ = tells_of_full_disk_ || tells_of_a_full_disk(window_);
  if (start_.size() < kKeptStart) {
    start_ += piece;
  } else if (error_.empty() && tells_of_an_error(window_)) {
    error_ = std::exchange(end_, {}).append(piece);
  } else if (!error_.empty() && error_.size() < 3 * kKeptPart) {
    error_ += piece;
  } else if (end_ += piece; end_.size() > 2 * kKeptPart) {
    end_.erase(0, end_.size() - kKeptPart);
    has_gap_ = true;
  }
}

std::string CommandOutput::after_start() const {
  const std::string gap = has_gap_ ? "\nstax: some output may be left out here\n" : "";
  return (error_.empty() ? "" : gap + error_) + gap + end_;
}

BuildLog::BuildLog(fs::path file) : file_(std::move(file)) {
  remove_tree(file_);
  handle_ = FileHandle::open(file_, OpenMode::append);
  give_to_owner_of_parent(file_);
}

// A full disk is for the build to report, which can name what it was writing.
void BuildLog::write(std::string_view text) const try { handle_.write_all(text, file_); } catch (const Error&) {
  return;
}

void BuildLog::write(const CommandTimes& times) const {
  Strings parts;
  for (const auto& [name, runs] : {std::pair("compiles", &times.compiles), {"links", &times.links}}) {
    if (!runs->empty()) parts.push_back(fmt::format("{} of {:.3f} s", name, fmt::join(*runs, " ")));
  }
  const std::string jobs = parts.empty() ? "" : ", with " + join(parts, " and ");
  write(fmt::format("stax: that took {:.3f} s{}\n", times.seconds, times.is_one_job ? ", as one job" : jobs));
}

BuildLog::Outcome BuildLog::run(const Command& command, const Environment& environment, const fs::path& scratch) const {
  Strings words;
  std::ranges::transform(command.arguments, std::back_inserter(words), shell_quoted);
  write(fmt::format("$ {}\n", join(words, " ")));
  CommandOutput output;
  const int status = run_supervised(command, environment, scratch, [&](std::string_view piece) {
    const std::size_t written = output.start().size();
    output.add(piece);
    write(std::string_view(output.start()).substr(written));
  });
  write(output.after_start());
  return {status, std::move(output)};
}

std::string all_errors(std::string_view output) {
  const std::vector<std::string_view> lines = split(output, '\n');
  std::string errors;
  for (const std::string_view line : std::span(std::ranges::find_if(lines, tells_of_an_error), lines.end())) {
    if (!line.starts_with("-- ")) errors.append(line) += '\n';
  }
  return errors.empty() ? first_error(output) : errors;
}

std::string first_error(std::string_view output) {
  std::vector<std::string_view> lines = split(output, '\n');
  std::erase_if(lines, [](std::string_view line) { return trim(line).empty(); });
  auto line = std::ranges::find_if(lines, tells_of_an_error);
  const bool is_found = line != lines.end();
  if (!is_found) line = lines.end() - static_cast<std::ptrdiff_t>(std::min(lines.size(), kLinesOfAnError / 2));
  Strings shown;
  for (; line != lines.end() && shown.size() < kLinesOfAnError; ++line) {
    if (is_found && !shown.empty() && !line->starts_with(' ')) break;
    shown.push_back(fmt::format("    {:.400}", *line));
  }
  return join(shown, "\n");
}

}  // namespace stax

#include "compile/build_log.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <future>

#include "base/os.h"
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

// A daemon that a build has started may keep the pipe open, so its end is told by the command's.
void read_until_done(const FileHandle& pipe, const FileHandle& done,
                     const std::function<void(std::string_view)>& take) {
  std::array<char, 65536> buffer{};
  for (bool is_done = false;;) {
    std::array<pollfd, 2> waits{{{.fd = pipe.get(), .events = POLLIN}, {.fd = done.get(), .events = POLLIN}}};
    if (::poll(waits.data(), waits.size(), -1) < 0) continue;
    const ssize_t count = ::read(pipe.get(), buffer.data(), buffer.size());
    if (count > 0) take({buffer.data(), static_cast<std::size_t>(count)});
    if (is_done && count <= 0) return;
    is_done = waits[1].revents != 0;
  }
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
  handle_ = FileHandle::open(file_, O_WRONLY | O_CREAT | O_APPEND);
  give_to_owner_of_parent(file_);
}

// A full disk is for the build to report, which can name what it was writing.
void BuildLog::write(std::string_view text) const try { handle_.write_all(text, file_); } catch (const Error&) {
  return;
}

BuildLog::Outcome BuildLog::run(const Command& command, const Environment& environment, const fs::path& scratch) const {
  Strings words;
  std::ranges::transform(command.arguments, std::back_inserter(words), shell_quoted);
  write(fmt::format("$ {}\n", join(words, " ")));
  const fs::path path = scratch / "output";
  if (::mkfifo(path.c_str(), 0600) != 0 && errno != EEXIST) throw io_error("create", path);
  const FileHandle pipe = FileHandle::open(path, O_RDWR | O_NONBLOCK);
  SocketPair done = socket_pair();
  std::future<int> status = std::async(std::launch::async, [&] {
    const FileHandle closed_at_the_end = std::move(done.theirs);
    return run_logged(command, environment, path);
  });
  CommandOutput output;
  read_until_done(pipe, done.ours, [&](std::string_view piece) {
    const std::size_t written = output.start().size();
    output.add(piece);
    write(std::string_view(output.start()).substr(written));
  });
  write(output.after_start());
  return {status.get(), std::move(output)};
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

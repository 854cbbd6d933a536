#include "terminal.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/console.h"
#include "base/file.h"
#include "base/text.h"
#include "progress_display.h"

namespace stax::tool {

namespace {

// Without bars, a download of this size gets a line when it starts.
constexpr std::uint64_t kLongDownloadBytes = 8'000'000;

// The longer a build has taken, the fewer lines a log gets of it.
std::chrono::seconds longest_silence(std::span<const RunningBuild> builds) {
  using std::chrono::seconds;
  return std::clamp(std::ranges::max(builds, {}, &RunningBuild::age).age / 3, seconds(10), seconds(60));
}

bool takes_escapes(const Environment& environment) {
  return enable_escapes(StandardStream::errors) && environment.get("TERM") != "dumb";
}

std::size_t columns() { return terminal_columns(StandardStream::errors).value_or(80); }

}  // namespace

Terminal::Terminal(const Environment& environment)
    : bars_(takes_escapes(environment) ? std::make_unique<ProgressDisplay>() : nullptr),
      coloured_(bars_ && !environment.get("NO_COLOR")) {}

Terminal::~Terminal() = default;

void Terminal::set_verbosity(bool quiet, bool verbose) {
  quiet_ = quiet;
  verbose_ = verbose;
}

void Terminal::warning(std::string_view message) {
  if (!quiet_) say("warning: ", "1;33", message);
}

void Terminal::status(std::string_view message) {
  if (!quiet_) notice(message);
}

void Terminal::detail(std::string_view message) {
  if (verbose_) notice(message);
}

void Terminal::progress(std::string_view name, std::uint64_t done, std::uint64_t total) {
  if (bars_ && !quiet_) {
    const std::scoped_lock lock(mutex_);
    write_to(StandardStream::errors, bars_->update(printable(name), done, total, columns()));
  } else if (done == 0 && total >= kLongDownloadBytes) {
    status(fmt::format("downloading {} ({})", name, size_text(total)));
  }
}

void Terminal::compiling(std::span<const RunningBuild> builds, std::size_t waiting) {
  if (quiet_) return;
  std::unique_lock lock(mutex_);
  if (bars_) return static_cast<void>(write_to(StandardStream::errors, bars_->update(builds, waiting, columns())));
  if (builds.empty() || std::chrono::steady_clock::now() - last_line_ < longest_silence(builds)) return;
  lock.unlock();
  std::vector<std::string> names;
  for (const RunningBuild& build : builds) names.push_back(fmt::format("{} for {}", build.label, age_text(build.age)));
  notice(fmt::format("still at work on {}{}", join(names, ", "),
                     waiting == 0 ? "" : fmt::format("; {} to come", waiting)));
}

void Terminal::error(const Error& error) { say("error: ", "1;31", error.what()); }

void Terminal::notice(std::string_view message) { say({}, {}, message); }

void Terminal::print(std::string_view lines) {
  if (!lines.empty()) print_verbatim(printable(lines) + (lines.ends_with('\n') ? "" : "\n"));
}

void Terminal::print_verbatim(std::string_view text) {
  const std::scoped_lock lock(mutex_);
  if (!write_to(StandardStream::output, text)) throw io_error("write to", "standard output");
}

void Terminal::say(std::string_view label, std::string_view colour, std::string_view message) {
  const std::string prefix =
      coloured_ && !label.empty() ? fmt::format("\x1b[{}m{}\x1b[0m", colour, label) : std::string(label);
  const std::string line = prefix + printable(message) + '\n';
  const std::scoped_lock lock(mutex_);
  last_line_ = std::chrono::steady_clock::now();
  write_to(StandardStream::errors, bars_ ? bars_->erase() + line : line);
}

}  // namespace stax::tool

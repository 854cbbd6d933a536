#include "terminal.h"

#include <fmt/core.h>
#include <unistd.h>

#include <cstdio>

#include "base/file.h"
#include "base/text.h"

namespace stax::tool {

Terminal::Terminal(const Environment& environment)
    : coloured_(::isatty(STDERR_FILENO) != 0 && !environment.get("NO_COLOR") && environment.get("TERM") != "dumb") {}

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

void Terminal::error(const Error& error) { say("error: ", "1;31", error.what()); }

void Terminal::notice(std::string_view message) { say({}, {}, message); }

void Terminal::print(std::string_view lines) {
  if (!lines.empty()) print_verbatim(printable(lines) + (lines.ends_with('\n') ? "" : "\n"));
}

void Terminal::print_verbatim(std::string_view text) {
  const std::scoped_lock lock(mutex_);
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
    throw io_error("write to", "standard output");
  }
}

void Terminal::say(std::string_view label, std::string_view colour, std::string_view message) {
  const std::string prefix =
      coloured_ && !label.empty() ? fmt::format("\x1b[{}m{}\x1b[0m", colour, label) : std::string(label);
  const std::string line = prefix + printable(message) + '\n';
  const std::scoped_lock lock(mutex_);
  std::fwrite(line.data(), 1, line.size(), stderr);
}

}  // namespace stax::tool

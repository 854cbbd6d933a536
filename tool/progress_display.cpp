#include "progress_display.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "base/text.h"

namespace stax::tool {
namespace {

constexpr std::size_t kMaxBars = 8;
constexpr std::size_t kNameColumns = 20;
constexpr std::size_t kSizesColumns = 19;
constexpr std::size_t kNarrowestBar = 8;
constexpr std::size_t kWidestBar = 40;
constexpr auto kRedrawInterval = std::chrono::milliseconds(100);

}  // namespace

std::string age_text(std::chrono::seconds age) {
  const auto minutes = std::chrono::duration_cast<std::chrono::minutes>(age);
  return minutes.count() == 0 ? fmt::format("{} s", age.count())
                              : fmt::format("{} min {} s", minutes.count(), (age - minutes).count());
}

std::string ProgressDisplay::update(std::string_view name, std::uint64_t done, std::uint64_t total,
                                    std::size_t columns) {
  const Clock::time_point now = Clock::now();
  auto download = std::ranges::find(downloads_, name, &Download::name);
  if (download == downloads_.end()) download = downloads_.insert(download, {.name = std::string(name), .start = now});
  download->done = done;
  download->total = total;
  if (done >= total) downloads_.erase(download);
  if (now - drawn_ < kRedrawInterval && !downloads_.empty()) return {};

  return redraw(columns);
}

std::string ProgressDisplay::update(std::span<const RunningBuild> builds, std::size_t waiting, std::size_t columns) {
  builds_.clear();
  for (const RunningBuild& build : builds.first(std::min(builds.size(), kMaxBars)))
    builds_.push_back(fmt::format("{:>11}  {}", age_text(build.age), printable(build.label)));
  if (const std::size_t more = builds.size() - builds_.size() + waiting; more > 0 && !builds.empty())
    builds_.push_back(fmt::format("{:>11}  and {} more", "", more));
  return redraw(columns);
}

std::string ProgressDisplay::redraw(std::size_t columns) {
  drawn_ = Clock::now();
  std::string text = erase();
  for (; lines_shown_ < std::min(downloads_.size(), kMaxBars); ++lines_shown_)
    text += line_for(downloads_[lines_shown_], columns) + '\n';
  for (const std::string& line : builds_) text += line.substr(0, columns - 1) + '\n';
  lines_shown_ += builds_.size();
  return text;
}

std::string ProgressDisplay::erase() {
  return lines_shown_ == 0 ? "" : fmt::format("\x1b[{}A\r\x1b[J", std::exchange(lines_shown_, 0));
}

// Of a long name, it keeps the part that tells it from the others.
std::string ProgressDisplay::name_for(const Download& download, std::size_t width) const {
  const std::string& name = download.name;
  std::size_t shared = 0;
  for (const Download& other : downloads_) {
    if (&other == &download) continue;
    shared = std::max(shared, static_cast<std::size_t>(std::ranges::mismatch(name, other.name).in1 - name.begin()));
  }
  if (name.size() <= width || shared < width || width < 2) return name.substr(0, width);
  return '~' + name.substr(std::min(shared - width / 4, name.size() - width + 1), width - 1);
}

// A line that wrapped could not be erased, so the bar and then the figures give way.
std::string ProgressDisplay::line_for(const Download& download, std::size_t columns) const {
  const double seconds = std::max(std::chrono::duration<double>(Clock::now() - download.start).count(), 0.1);
  const auto rate = static_cast<std::uint64_t>(static_cast<double>(download.done) / seconds);
  const std::string figures =
      fmt::format("{:>8} / {:<8} {:>8}/s", size_text(download.done), size_text(download.total), size_text(rate));
  const bool has_long_name =
      std::ranges::any_of(downloads_, [&](const Download& one) { return one.name.size() > columns / 5; });
  const std::size_t name_width = std::min(kNameColumns, columns * (has_long_name ? 2 : 1) / 5);
  std::string line = fmt::format("{:<{}} ", name_for(download, name_width), name_width);
  const std::size_t taken = line.size() + figures.size() + 4;
  if (columns >= taken + kNarrowestBar) {
    const std::size_t width = std::min(columns - taken, kWidestBar);
    line += fmt::format("[{:<{}}] ", std::string(width * download.done / download.total, '='), width);
  }
  const bool has_room_for_rate = line.size() + figures.size() < columns;
  return (line + figures.substr(0, has_room_for_rate ? figures.size() : kSizesColumns)).substr(0, columns - 1);
}

}  // namespace stax::tool

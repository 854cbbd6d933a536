#include "net/backoff.h"

#include <algorithm>
#include <charconv>
#include <ctime>
#include <iomanip>
#include <random>
#include <sstream>
#include <thread>

namespace stax {
namespace {

using std::chrono::milliseconds;
using std::chrono::seconds;

constexpr milliseconds kFirstPause{250};
constexpr int kMaxDoublings = 5;
constexpr seconds kLongestAskedWait{60};

seconds seconds_since_1970(const std::tm& utc) {
  const std::chrono::sys_days day = std::chrono::year(1900 + utc.tm_year) / (1 + utc.tm_mon) / utc.tm_mday;
  return day.time_since_epoch() + std::chrono::hours(utc.tm_hour) + std::chrono::minutes(utc.tm_min) +
         seconds(utc.tm_sec);
}

}  // namespace

bool Backoff::wait(seconds asked) {
  if (used_ >= retries_ || asked > kLongestAskedWait) return false;
  const milliseconds longest = kFirstPause * (1U << static_cast<unsigned>(std::min(used_++, kMaxDoublings)));
  std::random_device entropy;
  const milliseconds pause(std::uniform_int_distribution(longest.count() / 2, longest.count())(entropy));
  std::this_thread::sleep_for(asked + pause);
  return true;
}

seconds parse_retry_after(std::string_view field) {
  seconds::rep count = 0;
  if (std::from_chars(field.data(), field.data() + field.size(), count).ec != std::errc{}) {
    std::istringstream text{std::string(field)};
    text.imbue(std::locale::classic());
    std::tm date{};
    if (text >> std::get_time(&date, "%a, %d %b %Y %H:%M:%S"))
      count = seconds_since_1970(date).count() - std::time(nullptr);
  }
  return std::max(seconds(count), seconds::zero());
}

}  // namespace stax

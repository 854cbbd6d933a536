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
    if (text >> std::get_time(&date, "%a, %d %b %Y %H:%M:%S")) count = ::timegm(&date) - std::time(nullptr);
  }
  return std::max(seconds(count), seconds::zero());
}

}  // namespace stax

#include "publish/timestamp.h"

#include <fmt/chrono.h>
#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <chrono>
#include <ctime>

#include "base/text.h"

namespace stax {
namespace {

std::optional<Timestamp> if_in_range(std::int64_t seconds) {
  constexpr std::int64_t kYear10000 = 253'402'300'800;
  return seconds >= 0 && seconds < kYear10000 ? std::optional(Timestamp{seconds}) : std::nullopt;
}

std::optional<Timestamp> from_seconds(std::string_view text) {
  std::int64_t seconds = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), seconds);
  return error == std::errc{} && end == text.data() + text.size() ? if_in_range(seconds) : std::nullopt;
}

// A 0 in the shape stands for any digit.
bool has_shape(std::string_view text, std::string_view shape) {
  return std::ranges::equal(text, shape, [](char c, char wanted) { return wanted == '0' ? is_digit(c) : c == wanted; });
}

int number_at(std::string_view text, std::size_t at, std::size_t digits = 2) {
  return std::stoi(std::string(text.substr(at, digits)));
}

// The text starts with "HH:MM".
std::optional<std::chrono::minutes> hours_and_minutes(std::string_view text) {
  const std::chrono::hours hours(number_at(text, 0));
  const std::chrono::minutes minutes(number_at(text, 3));
  return hours.count() < 24 && minutes.count() < 60 ? std::optional(hours + minutes) : std::nullopt;
}

std::optional<std::chrono::minutes> offset_from_utc(std::string_view zone) {
  if (zone == "Z") return std::chrono::minutes(0);
  if (!has_shape(zone, "+00:00") && !has_shape(zone, "-00:00")) return std::nullopt;
  const auto offset = hours_and_minutes(zone.substr(1));
  return offset && zone.starts_with('-') ? -*offset : offset;
}

std::optional<Timestamp> from_rfc3339(std::string_view text) {
  constexpr std::string_view kShape = "0000-00-00T00:00:00";
  if (!has_shape(text.substr(0, kShape.size()), kShape)) return std::nullopt;
  const auto date = std::chrono::year(number_at(text, 0, 4)) / number_at(text, 5) / number_at(text, 8);
  const auto time = hours_and_minutes(text.substr(11));
  const std::chrono::seconds seconds(number_at(text, 17));
  const auto offset = offset_from_utc(text.substr(kShape.size()));
  if (!date.ok() || !time || seconds.count() >= 60 || !offset) return std::nullopt;
  return if_in_range((std::chrono::sys_days(date) + seconds + *time - *offset).time_since_epoch().count());
}

}  // namespace

Timestamp Timestamp::parse(std::string_view text) {
  if (text == "now") return {std::chrono::system_clock::to_time_t(std::chrono::system_clock::now())};
  if (const auto time = contains(text, ":") ? from_rfc3339(text) : from_seconds(text)) return *time;
  throw Error(ErrorKind::invalid_input, fmt::format("'{}' is not a time", text),
              "write it like 2025-01-31T12:00:00Z, as seconds since 1970, or as `now`");
}

std::optional<Timestamp> Timestamp::of_source_date_epoch(const Environment& environment) {
  const std::optional<std::string> text = environment.get("SOURCE_DATE_EPOCH");
  if (!text) return std::nullopt;
  if (const auto time = from_seconds(*text)) return time;
  throw Error(ErrorKind::invalid_input, fmt::format("SOURCE_DATE_EPOCH is '{}'", *text),
              "set it to seconds since 1970");
}

std::string Timestamp::rfc3339() const {
  const std::time_t time = seconds;
  return fmt::format("{:%Y-%m-%dT%H:%M:%SZ}", fmt::gmtime(time));
}

}  // namespace stax

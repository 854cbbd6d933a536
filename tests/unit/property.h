#pragma once

#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <sstream>

namespace stax {

#ifdef STAX_SANITIZED
inline constexpr int kSlowdown = 10;  // a sanitizer needs to see each path, not each case
#else
inline constexpr int kSlowdown = 1;
#endif

// Checks a RapidCheck property from a fixed seed, so that every run tries the same cases.
template <typename Property>
void check_property(const Property& property, int cases = 100) {
  rc::detail::TestParams parameters;
  parameters.seed = 20'260'101;
  parameters.maxSuccess = cases / kSlowdown;
  const auto result = rc::detail::checkTestable(property, rc::detail::TestMetadata{}, parameters);
  std::ostringstream report;
  rc::detail::printResultMessage(result, report);
  EXPECT_TRUE(result.template is<rc::detail::SuccessResult>()) << report.str();
}

inline std::size_t any_below(std::size_t limit) {
  return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange<std::size_t>(0, limit));
}

}  // namespace stax

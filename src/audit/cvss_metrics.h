#pragma once

#include <initializer_list>
#include <map>
#include <string_view>
#include <utility>

#include "base/text.h"

namespace stax {

// The "AV:N/AC:L/..." of a vector. It remembers whether any metric was repeated, missing or out of range.
class CvssMetrics {
 public:
  explicit CvssMetrics(std::string_view vector) {
    for (const std::string_view metric : split(vector, '/')) {
      if (!values_.insert(split_once(metric, ':')).second) valid_ = false;
    }
  }

  [[nodiscard]] double weight(std::string_view metric,
                              std::initializer_list<std::pair<std::string_view, double>> weights) {
    for (const auto& [value, number] : weights) {
      if (values_[metric] == value) return number;
    }
    valid_ = false;
    return 0;
  }

  // The position of its value among `letters`.
  [[nodiscard]] int rank(std::string_view metric, std::string_view letters) {
    const std::string_view value = values_[metric];
    if (value.size() == 1 && letters.find(value) != std::string_view::npos)
      return static_cast<int>(letters.find(value));
    valid_ = false;
    return 0;
  }

  [[nodiscard]] bool valid() const noexcept { return valid_; }

 private:
  std::map<std::string_view, std::string_view> values_;
  bool valid_ = true;
};

}  // namespace stax

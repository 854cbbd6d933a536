#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "model/component.h"

// The text that Report.cmake has CMake generate about one target.
namespace stax {

// A part of a property, as CMake has evaluated it.
struct ReportedValue {
  Strings items;
  Languages languages;     // empty for all
  std::string expression;  // as it was written, if the result depends on more than the language of the user

  friend bool operator==(const ReportedValue&, const ReportedValue&) = default;
};

class ReportedTarget {
 public:
  // `texts` has the report for each language, by CMake's name for that.
  explicit ReportedTarget(const std::map<std::string, std::string>& texts);

  [[nodiscard]] const std::map<std::string, std::vector<ReportedValue>, std::less<>>& properties() const noexcept {
    return properties_;
  }
  [[nodiscard]] std::vector<ReportedValue> values(std::string_view property) const;
  // Those of all its values, each once.
  [[nodiscard]] Strings items(std::string_view property) const;
  [[nodiscard]] std::string text(std::string_view property) const;

  // A property that lists libraries. Each item but those around a group is of kind `library`, and has the text of the
  // property, which may be a target, a path, a name or a flag.
  [[nodiscard]] std::vector<LinkItem> link_line(std::string_view property) const;

 private:
  std::map<std::string, std::vector<ReportedValue>, std::less<>> properties_;
};

// Whether an expression gives the same in the user's project. It does not if it asks about a target of the package.
[[nodiscard]] bool is_portable_expression(std::string_view expression);
// The words in it that could be names of targets.
[[nodiscard]] Strings names_in_expression(std::string_view expression);

}  // namespace stax

#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace stax {

// HTTP header fields. Names are held, and asked for, in lower case.
class Headers {
 public:
  using Fields = std::map<std::string, std::string, std::less<>>;

  // For a request. Refuses text that could end the field and begin another.
  void set(std::string_view name, std::string_view value);
  void erase(const std::string& name) { fields_.erase(name); }
  // For a response: takes "Name: value". The values of a repeated field are joined by commas.
  void add_line(std::string_view line);

  // Empty if there is no such field.
  [[nodiscard]] std::string_view get(std::string_view name) const;
  [[nodiscard]] const Fields& fields() const noexcept { return fields_; }

 private:
  Fields fields_;
};

using HeaderParameters = std::map<std::string, std::string, std::less<>>;  // by lower-case name

// One way to authenticate that a server offers.
struct Challenge {
  std::string scheme;  // in lower case
  HeaderParameters parameters;
};

// Reads a WWW-Authenticate field, skipping what makes no sense.
[[nodiscard]] std::vector<Challenge> parse_challenges(std::string_view field);

// The address with rel="next" in a Link field.
[[nodiscard]] std::optional<std::string> next_link(std::string_view field);

}  // namespace stax

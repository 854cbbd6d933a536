#include "net/headers.h"

#include <fmt/core.h>
#include <stax/error.h>

#include <algorithm>

#include "base/text.h"

namespace stax {
namespace {

// Takes a field's value apart from left to right.
class Scanner {
 public:
  explicit Scanner(std::string_view text) : rest_(text) {}

  [[nodiscard]] bool at_end() const { return rest_.empty(); }

  void skip(std::string_view characters) { take(rest_.find_first_not_of(characters)); }

  std::string_view until(std::string_view stops) { return take(rest_.find_first_of(stops)); }

  // Steps over `wanted` and the blanks around it, if it comes next.
  bool accept(char wanted) {
    skip(" \t");
    if (!rest_.starts_with(wanted)) return false;
    take(1);
    skip(" \t");
    return true;
  }

  // A quoted string, or else bare text up to one of `stops`.
  std::string value(std::string_view stops) {
    if (!rest_.starts_with('"')) return std::string(until(stops));
    take(1);
    std::string text(until("\"\\"));
    while (take(1) == "\\") {
      text += take(1);
      text += until("\"\\");
    }
    return text;
  }

 private:
  std::string_view take(std::size_t count) {
    const std::string_view taken = rest_.substr(0, count);
    rest_.remove_prefix(taken.size());
    return taken;
  }

  std::string_view rest_;
};

}  // namespace

void Headers::set(std::string_view name, std::string_view value) {
  if (!is_word(name, "-")) {
    throw Error(ErrorKind::invalid_input, fmt::format("'{}' cannot name an HTTP header", printable(name)));
  }
  if (std::ranges::any_of(value, is_control)) {
    throw Error(ErrorKind::invalid_input, fmt::format("the HTTP header {} cannot hold a control character", name));
  }
  fields_[to_lower(name)] = value;
}

void Headers::add_line(std::string_view line) {
  const auto [name, value] = split_once(line, ':');
  std::string& field = fields_[to_lower(trim(name))];
  if (!field.empty()) field += ", ";
  field += trim(value);
}

std::string_view Headers::get(std::string_view name) const {
  const auto field = fields_.find(name);
  return field == fields_.end() ? std::string_view() : field->second;
}

std::vector<Challenge> parse_challenges(std::string_view field) {
  std::vector<Challenge> challenges;
  Scanner scanner(field);
  // Commas part challenges and parameters alike: only the '=' after a word tells which it begins.
  for (scanner.skip(", \t"); !scanner.at_end(); scanner.skip(", \t")) {
    std::string word = to_lower(scanner.until("=, \t"));
    if (scanner.accept('=')) {
      std::string value = scanner.value(", \t");
      if (!challenges.empty()) challenges.back().parameters.emplace(std::move(word), std::move(value));
    } else {
      challenges.push_back({.scheme = std::move(word)});
    }
  }
  return challenges;
}

std::optional<std::string> next_link(std::string_view field) {
  Scanner scanner(field);
  for (; scanner.accept('<'); scanner.skip(", \t")) {
    const std::string_view address = scanner.until(">");
    scanner.accept('>');
    while (scanner.accept(';')) {
      const std::string name = to_lower(scanner.until("=;, \t"));
      const std::string value = scanner.accept('=') ? to_lower(scanner.value(";, \t")) : "";
      if (name == "rel" && std::ranges::count(split(value, ' '), "next") > 0) return std::string(address);
    }
  }
  return std::nullopt;
}

}  // namespace stax

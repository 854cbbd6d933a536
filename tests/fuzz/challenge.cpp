// Input: the value of a WWW-Authenticate field.
#include <algorithm>

#include "fuzz.h"
#include "net/headers.h"

namespace stax {
namespace {

std::string spelled(const std::vector<Challenge>& challenges) {
  std::vector<std::string> parts;
  for (const Challenge& challenge : challenges) {
    parts.push_back(to_upper(challenge.scheme));
    for (const auto& [name, value] : challenge.parameters) parts.push_back(to_upper(name) + " = " + http_quoted(value));
  }
  return join(parts, ", ");
}

bool same(const Challenge& a, const Challenge& b) { return a.scheme == b.scheme && a.parameters == b.parameters; }

}  // namespace

void fuzz(std::string_view input) {
  const std::vector<Challenge> challenges = parse_challenges(input);
  require(std::ranges::equal(parse_challenges(spelled(challenges)), challenges, same), "they read back in any case");

  const std::vector<Challenge> expected{{"bearer", {{"error", std::string(input)}, {"realm", "r"}}}, {"basic", {}}};
  require(
      std::ranges::equal(parse_challenges("Bearer error=" + http_quoted(input) + ",realm=r, Basic"), expected, same),
      "quoted text stays text");
}

}  // namespace stax

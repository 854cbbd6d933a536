#include "import/platform_expression.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "base/text.h"

namespace stax {
namespace {

constexpr std::size_t kLongestExpression = 1000;

// A system or an architecture, with the identifiers that hold for it.
struct TripletPart {
  std::string_view name;
  std::string_view identifiers;
  bool is_common = true;  // else an entry names it only if the expression does
};

constexpr auto kTripletSystems = std::to_array<TripletPart>({{"linux", "linux"},
                                                             {"darwin", "osx"},
                                                             {"windows", "windows"},
                                                             {"android", "android", false},
                                                             {"ios", "ios", false},
                                                             {"freebsd", "freebsd", false},
                                                             {"openbsd", "openbsd", false},
                                                             {"emscripten", "emscripten", false}});
constexpr auto kTripletArchitectures =
    std::to_array<TripletPart>({{"amd64", "x64"}, {"386", "x86"}, {"arm64", "arm arm64"}, {"arm", "arm arm32"}});

class ExpressionEvaluator {
 public:
  ExpressionEvaluator(std::string_view text, std::string identifiers)
      : text_(text), rest_(text), identifiers_(std::move(identifiers)) {}

  bool run() && {
    if (text_.size() > kLongestExpression) throw malformed();
    const bool holds = sequence();
    if (!peek().empty()) throw malformed();
    return holds;
  }

 private:
  std::string_view peek() {
    rest_ = trim(rest_);
    if (rest_.starts_with("&&") || rest_.starts_with("||")) return rest_.substr(0, 2);
    const auto letters = std::ranges::find_if_not(rest_, is_alnum) - rest_.begin();
    return rest_.substr(0, std::max<std::size_t>(static_cast<std::size_t>(letters), 1));
  }

  bool accept(std::string_view spellings) {
    const std::string_view token = peek();
    if (token.empty() || !is_listed(spellings, token)) return false;
    rest_.remove_prefix(token.size());
    return true;
  }

  // A comma is the weakest "or".
  bool sequence() {
    bool holds = chain();
    while (accept(",")) holds = chain() || holds;
    return holds;
  }

  // As in vcpkg, "&" and "|" mix only with parentheses.
  bool chain() {
    constexpr std::string_view kAnd = "& && and";
    bool holds = operand();
    const bool needs_all = is_listed(kAnd, peek());
    while (accept(needs_all ? kAnd : "| || or")) holds = needs_all ? operand() && holds : operand() || holds;
    return holds;
  }

  bool operand() {
    if (accept("! not")) return !operand();
    if (accept("(")) {
      const bool holds = sequence();
      if (!accept(")")) throw malformed();
      return holds;
    }
    const std::string_view identifier = peek();
    if (!is_word(identifier, "")) throw malformed();
    rest_.remove_prefix(identifier.size());
    return is_listed(identifiers_, identifier);
  }

  [[nodiscard]] Error malformed() const {
    return {ErrorKind::invalid_input, fmt::format("'{}' is not a platform expression", text_),
            "write it like !windows & (x64 | arm64)"};
  }

  std::string_view text_;
  std::string_view rest_;
  std::string identifiers_;
};

// stax builds static libraries by default. A platform does not tell which compiler builds for Windows.
bool holds_on(std::string_view expression, const TripletPart& system, const TripletPart& architecture) {
  const std::string identifiers = fmt::format("static native {} {}", system.identifiers, architecture.identifiers);
  return ExpressionEvaluator(expression, identifiers).run() ||
         (system.name == "windows" && ExpressionEvaluator(expression, identifiers + " mingw").run());
}

}  // namespace

std::optional<Strings> platforms_of_expression(std::string_view expression) {
  if (trim(expression).empty()) return Strings{};
  // The list has the exceptions from what holds on a platform that vcpkg has no name for.
  const bool as_a_rule = holds_on(expression, {}, {});
  const std::string_view sign = as_a_rule ? "!" : "";
  Strings platforms;
  for (const TripletPart& system : kTripletSystems) {
    if (!system.is_common && !contains(expression, system.identifiers)) continue;
    Strings exceptions;
    for (const TripletPart& architecture : kTripletArchitectures) {
      if (holds_on(expression, system, architecture) != as_a_rule)
        exceptions.push_back(fmt::format("{}{}/{}", sign, system.name, architecture.name));
    }
    const bool is_whole = exceptions.size() == kTripletArchitectures.size();
    append(platforms, is_whole ? Strings{fmt::format("{}{}", sign, system.name)} : exceptions);
  }
  return platforms.empty() && !as_a_rule ? std::nullopt : std::optional(platforms);
}

}  // namespace stax

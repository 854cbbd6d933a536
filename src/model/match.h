#pragma once

#include <type_traits>
#include <utility>
#include <variant>

namespace stax {

template <typename... Cases>
struct Overloaded : Cases... {
  using Cases::operator()...;
};

// Calls the case that takes what `variant` holds. There is no default, so a new alternative stops the compiler at
// every match.
template <typename Result = void, typename Variant, typename... Cases>
Result match(Variant&& variant, Cases... cases) {
  static_assert(!std::is_invocable_v<Overloaded<Cases...>, std::monostate&>, "name each alternative, without `auto`");
  return std::visit<Result>(Overloaded<Cases...>{std::move(cases)...}, std::forward<Variant>(variant));
}

}  // namespace stax

#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "listfile/syntax.h"

namespace stax::listfile {

using Words = std::vector<std::string>;

// Stands in a text for what only a real configure can tell.
inline constexpr char kUnknown = '\x01';
[[nodiscard]] inline bool is_known(std::string_view text) { return text.find(kUnknown) == std::string_view::npos; }

struct Value {
  std::string text;
  bool certain = true;  // else it is what a usual machine gives
};

[[nodiscard]] inline Value unknown_value() { return {.text = {kUnknown}, .certain = false}; }
// Without the empty ones.
[[nodiscard]] Words list_items(std::string_view list);

// CMake's variables, in their scopes.
class Variables {
 public:
  enum class ScopeKind : std::uint8_t {
    ordinary,  // of a folder or a function
    unlikely,  // of a branch that is probably not taken: what it sets is forgotten, and leaves a doubt
  };

  class Scope {
   public:
    Scope(Variables& variables, ScopeKind kind);
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;
    ~Scope();

   private:
    Variables& variables_;
  };

  // Null if it is not set.
  [[nodiscard]] const Value* find(const std::string& name) const;
  [[nodiscard]] Value get(const std::string& name) const;
  // Nothing unsets it.
  void set(const std::string& name, std::optional<Value> value);
  void set_in_parent(const std::string& name, std::optional<Value> value);
  void set_in_cache(const std::string& name, Value value);
  // Whether the top folder may have set a variable in its parent's scope.
  [[nodiscard]] bool outermost_was_set() const noexcept { return outermost_was_set_; }

  // With its variable references and escapes replaced.
  [[nodiscard]] Value expand(const Argument& argument) const;

 private:
  struct Layer {
    ScopeKind kind = ScopeKind::ordinary;
    std::unordered_map<std::string, std::optional<Value>> values;
  };

  [[nodiscard]] const Value* find_below(std::size_t layers, const std::string& name) const;

  std::vector<Layer> layers_{1};
  std::unordered_map<std::string, Value> cache_;
  bool outermost_was_set_ = false;
};

}  // namespace stax::listfile

#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>

namespace stax {

// A copy of environment variables. It is passed around, so that no code depends on the process's own.
class Environment {
 public:
  using Variables = std::map<std::string, std::string, std::less<>>;

  [[nodiscard]] static Environment of_this_process();

  // An empty variable counts as unset.
  [[nodiscard]] std::optional<std::string> get(std::string_view name) const;
  void set(const std::string& name, std::string value);
  void unset(const std::string& name);

  [[nodiscard]] const Variables& variables() const noexcept { return variables_; }

 private:
  Variables variables_;
};

}  // namespace stax

#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "base/inputs.h"

namespace stax {

// A copy of environment variables. It is passed around, so that no code depends on the process's own.
class Environment {
 public:
  using Variables = std::map<std::string, std::string, std::less<>>;

  [[nodiscard]] static Environment of_this_process();

  // An empty variable counts as unset.
  [[nodiscard]] std::optional<std::string> get(std::string_view name) const;
  void set(const std::string& name, std::string value);
  // For a list such as PATH.
  void prepend(const std::string& name, const std::string& value);
  void unset(const std::string& name);

  // For starting a program, whose result no record can vouch for.
  [[nodiscard]] const Variables& variables() const;

  // From now on, each variable that is read goes into the record.
  void record_into(InputRecord& record) { inputs_ = Inputs(record).of(Input::Scope::machine); }
  // For the files that the variables lead to.
  [[nodiscard]] const Inputs& inputs() const noexcept { return inputs_; }

 private:
  Variables variables_;
  Inputs inputs_;
};

}  // namespace stax

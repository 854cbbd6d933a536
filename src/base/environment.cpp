#include "base/environment.h"

#include <utility>

#include "base/os.h"
#include "base/text.h"

namespace stax {

Environment Environment::of_this_process() {
  Environment environment;
  for (char** entry = process_environ(); *entry != nullptr; ++entry) {
    const auto [name, value] = split_once(*entry, '=');
    environment.variables_.emplace(name, value);
  }
  return environment;
}

std::optional<std::string> Environment::get(std::string_view name) const {
  const auto found = variables_.find(name);
  inputs_.note_variable(name, found == variables_.end() ? std::string_view() : found->second);
  if (found == variables_.end() || found->second.empty()) return std::nullopt;
  return found->second;
}

const Environment::Variables& Environment::variables() const {
  inputs_.note_volatile("a program had to be run");
  return variables_;
}

void Environment::set(const std::string& name, std::string value) { variables_[name] = std::move(value); }

void Environment::unset(const std::string& name) { variables_.erase(name); }

}  // namespace stax

#include "base/environment.h"

#include <utility>

#include "base/os.h"
#include "base/text.h"

namespace stax {
namespace {

// Windows ignores the letter case of names, and itself writes "Path".
std::string variable_key(std::string_view name) { return kOnWindows ? to_upper(name) : std::string(name); }

}  // namespace

Environment Environment::of_this_process() {
  Environment environment;
  for (const std::string& entry : process_variables()) {
    const auto [name, value] = split_once(entry, '=');
    environment.variables_.emplace(variable_key(name), value);
  }
  return environment;
}

std::optional<std::string> Environment::get(std::string_view name) const {
  const auto found = variables_.find(variable_key(name));
  inputs_.note_variable(name, found == variables_.end() ? std::string_view() : found->second);
  if (found == variables_.end() || found->second.empty()) return std::nullopt;
  return found->second;
}

const Environment::Variables& Environment::variables() const {
  inputs_.note_volatile("a program had to be run");
  return variables_;
}

void Environment::set(const std::string& name, std::string value) { variables_[variable_key(name)] = std::move(value); }

void Environment::prepend(const std::string& name, const std::string& value) {
  const auto old = get(name);
  set(name, old ? value + std::string(kPathListSeparator) + *old : value);
}

void Environment::unset(const std::string& name) { variables_.erase(variable_key(name)); }

}  // namespace stax

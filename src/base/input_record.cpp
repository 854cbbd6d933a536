#include "base/input_record.h"

#include <algorithm>
#include <tuple>

namespace stax {

void InputRecord::add(Input input) {
  const std::scoped_lock lock(mutex_);
  const auto [place, is_new] = inputs_.try_emplace(std::tuple(input.kind, input.subject, input.pattern), input);
  if (is_new) return;
  Input& known = place->second;
  if (known.value != input.value) why_volatile_ = input.subject + " changed while stax ran";
  known.value = std::move(input.value);
  known.scope = std::min(known.scope, input.scope);
}

void InputRecord::mark_volatile(std::string reason) {
  const std::scoped_lock lock(mutex_);
  why_volatile_ = std::move(reason);
}

void InputRecord::treat_as_immutable(const fs::path& folder) {
  std::error_code ignored;  // then it is known by one name only
  const fs::path real = fs::weakly_canonical(folder, ignored);
  const std::scoped_lock lock(mutex_);
  immutable_prefixes_.push_back(folder / "");
  if (!real.empty()) immutable_prefixes_.push_back(real / "");
}

std::optional<fs::path> InputRecord::immutable_item_of(const fs::path& path) const {
  const std::string& text = path.native();
  const std::scoped_lock lock(mutex_);
  for (const std::string& prefix : immutable_prefixes_) {
    if (text.starts_with(prefix)) return text.substr(0, text.find('/', prefix.size()));
  }
  return std::nullopt;
}

bool InputRecord::has_folder(const fs::path& path) const {
  const std::scoped_lock lock(mutex_);
  const auto found = inputs_.find(std::tuple(Input::Kind::type, path.native(), std::string()));
  return found != inputs_.end() && found->second.value == Input::kFolder;
}

std::vector<Input> InputRecord::inputs() const {
  const std::scoped_lock lock(mutex_);
  std::vector<Input> inputs;
  for (const auto& [key, input] : inputs_) inputs.push_back(input);
  return inputs;
}

std::string InputRecord::why_volatile() const {
  const std::scoped_lock lock(mutex_);
  return why_volatile_;
}

}  // namespace stax

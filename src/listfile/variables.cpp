#include "listfile/variables.h"

#include <algorithm>
#include <utility>

#include "base/text.h"

namespace stax::listfile {
namespace {

// A value that doubles on each line must not fill the memory.
constexpr std::size_t kLongestValue = 1 << 18;

}  // namespace

Words list_items(std::string_view list) {
  Words items;
  for (const std::string_view item : split(list, ';')) {
    if (!item.empty()) items.emplace_back(item);
  }
  return items;
}

Variables::Scope::Scope(Variables& variables, ScopeKind kind) : variables_(variables) {
  variables_.layers_.push_back({.kind = kind});
}

Variables::Scope::~Scope() {
  Layer ended = std::move(variables_.layers_.back());
  variables_.layers_.pop_back();
  if (ended.kind != ScopeKind::unlikely) return;
  for (const auto& [name, value] : ended.values) {
    if (const Value* before = variables_.find(name)) variables_.set(name, Value{before->text, false});
  }
}

const Value* Variables::find_below(std::size_t layers, const std::string& name) const {
  while (layers-- > 0) {
    const auto found = layers_[layers].values.find(name);
    if (found == layers_[layers].values.end()) continue;
    if (found->second) return &*found->second;
    break;
  }
  const auto cached = cache_.find(name);
  return cached == cache_.end() ? nullptr : &cached->second;
}

const Value* Variables::find(const std::string& name) const { return find_below(layers_.size(), name); }

Value Variables::get(const std::string& name) const {
  if (const Value* value = find(name)) return *value;
  return name.starts_with("CMAKE_") || !is_known(name) ? unknown_value() : Value{.certain = false};
}

void Variables::set(const std::string& name, std::optional<Value> value) {
  if (value && value->text.size() > kLongestValue) value = unknown_value();
  layers_.back().values.insert_or_assign(name, std::move(value));
}

void Variables::set_in_parent(const std::string& name, std::optional<Value> value) {
  std::size_t own = layers_.size() - 1;
  while (own > 0 && layers_[own].kind == ScopeKind::unlikely) --own;
  if (own == 0) return;
  outermost_was_set_ = outermost_was_set_ || own == 1;
  if (own + 1 < layers_.size()) {  // from a branch that is probably not taken
    const Value* before = find_below(own, name);
    if (before == nullptr) return;
    value = Value{before->text, false};
  }
  const Value* seen_here = find_below(own + 1, name);
  layers_[own].values.try_emplace(name, seen_here != nullptr ? std::optional(*seen_here) : std::nullopt);
  layers_[own - 1].values.insert_or_assign(name, std::move(value));
}

void Variables::set_in_cache(const std::string& name, Value value) {
  if (std::ranges::count(layers_, ScopeKind::unlikely, &Layer::kind) > 0) return set(name, std::move(value));
  cache_.insert_or_assign(name, std::move(value));
}

Value Variables::expand(const Argument& argument) const {
  const std::string_view text = argument.text;
  if (argument.kind == Argument::Kind::bracket || text.find_first_of("$\\") == std::string_view::npos) {
    return {argument.text};
  }
  Value result;
  std::vector<std::size_t> open;  // where the names of unfinished references start
  for (std::size_t at = 0; at < text.size(); ++at) {
    const std::string_view rest = text.substr(at);
    if (rest.starts_with('\\') && rest.size() > 1) {
      result.text += text[++at];
    } else if (rest.starts_with("${") || rest.starts_with("$CACHE{") || rest.starts_with("$ENV{")) {
      open.push_back(result.text.size());
      if (rest.starts_with("$ENV")) result.text += "ENV:";  // which is never set
      at = text.find('{', at);
    } else if (rest.starts_with('}') && !open.empty()) {
      const Value value = get(result.text.substr(open.back()));
      result.text.replace(open.back(), std::string::npos, value.text);
      result.certain = result.certain && value.certain;
      open.pop_back();
      if (result.text.size() > kLongestValue) return unknown_value();
    } else {
      result.text += text[at];
    }
  }
  return result;
}

}  // namespace stax::listfile

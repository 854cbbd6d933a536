#include "import/entry_scopes.h"

#include <algorithm>
#include <set>

namespace stax {
namespace {

Value scope_of(const WantedLibrary& wanted) {
  Value keys = Value::map_of({});
  if (wanted.is_for_tests) keys.children.push_back(Value::of("group", "test"));
  if (!wanted.platforms.empty()) keys.children.push_back(Value::list_of("platforms", wanted.platforms));
  if (wanted.is_tool) keys.children.push_back(Value::of("tool", "true"));
  return keys;
}

void collect_needs(std::size_t position, const Draft& draft, std::set<std::size_t>& reached) {
  for (const std::size_t need : draft.required_by(position)) {
    if (reached.insert(need).second) collect_needs(need, draft, reached);
  }
}

void keep_common_keys(Value& keys, const Value& other) {
  std::erase_if(keys.children, [&](const Value& key) {
    const Value* same = other.find(key.key);
    return same == nullptr || !same->is_same_as(key);
  });
}

}  // namespace

void write_scopes(const std::map<std::size_t, const WantedLibrary*>& added, std::size_t first_new, const Draft& draft,
                  ManifestEditor& editor) {
  std::map<std::size_t, Value> scopes;
  for (const auto& [position, wanted] : added) scopes[position] = scope_of(*wanted);
  const std::map<std::size_t, Value> own_scopes = scopes;
  for (std::size_t user = 0; user < draft.entries().size(); ++user) {
    if (draft.entries()[user].indirect) continue;
    Value scope = own_scopes.contains(user) ? own_scopes.at(user) : Value::map_of({});
    scope.take("tool");
    std::set<std::size_t> needs;
    collect_needs(user, draft, needs);
    for (const std::size_t need : needs) {
      if (need >= first_new) keep_common_keys(scopes.try_emplace(need, scope).first->second, scope);
    }
  }
  for (auto& [position, keys] : scopes) {
    // A row's own platforms are all that the library builds on.
    if (editor.entry(position).find("platforms") != nullptr) keys.take("platforms");
    editor.merge_keys(position, keys);
  }
}

}  // namespace stax

#include "bazel/watches.h"

namespace stax {

std::set<std::string> bazel_watches(std::span<const Input> inputs) {
  std::set<std::string> watches;
  for (const Input& input : inputs) {
    if (input.scope != Input::Scope::project) continue;
    if (input.kind == Input::Kind::content) watches.insert(input.subject);
    if (input.kind == Input::Kind::listing) watches.insert(input.subject + '/');
  }
  for (const Input& input : inputs) {
    if (input.scope != Input::Scope::project || input.kind != Input::Kind::type) continue;
    const std::string siblings = fs::path(input.subject).parent_path() / "";
    if (watches.contains(input.subject) || watches.contains(input.subject + '/')) continue;
    if (input.value == Input::kFile) {
      watches.insert(siblings);  // watching the file itself would take each edit for a change
    } else {
      watches.insert(input.value == Input::kFolder ? input.subject + "/." : input.subject);
    }
  }
  return watches;
}

}  // namespace stax

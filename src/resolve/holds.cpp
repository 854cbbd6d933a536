#include "resolve/holds.h"

#include <fmt/core.h>

#include <algorithm>

#include "resolve/requirement.h"

namespace stax {

const Source& Holds::asked_by(const Declaration& declaration) const {
  const Source& declared = declaration.edge->entry->source;
  const auto rule = std::ranges::find(root_.overrides, origin_of(declared), &Override::origin);
  return rule != root_.overrides.end() ? rule->replacement : declared;
}

Strings Holds::against(NodeId id, const std::string& tag) const {
  Strings reasons;
  for (const Declaration& declaration : declarations_.of(id)) {
    const Source& asked = asked_by(declaration);
    const std::string selector = selector_of(asked);
    if (!selector.empty() && admits(asked, tag)) continue;
    std::string subject = declaration.edge->overridden_to.empty() ? "the project" : "an override";
    if (declaration.by && declaration.edge->overridden_to.empty()) {
      const Node& declarer = graph_.nodes[*declaration.by];
      subject = declarer.name + (declarer.tag.empty() ? "" : ' ' + declarer.tag);
    }
    std::string reason = fmt::format("{} needs {}", subject,
                                     selector.empty() ? lock_key(asked) : graph_.nodes[id].name + ' ' + selector);
    if (std::ranges::count(reasons, reason) == 0) reasons.push_back(std::move(reason));
  }
  return reasons;
}

std::optional<Holds::Ceiling> Holds::ceiling_of(NodeId id) const {
  const Node& node = graph_.nodes[id];
  const auto now = version_of(node.source, node.tag);
  if (!now ||
      std::ranges::none_of(declarations_.of(id), [&](const Declaration& one) { return has_range(asked_by(one)); }))
    return std::nullopt;
  const auto [major, minor, patch] = now->numbers;
  for (const std::string& next : {fmt::format("{}.{}.{}", major, minor, patch + 1),
                                  fmt::format("{}.{}.0", major, minor + 1), fmt::format("{}.0.0", major + 1)}) {
    if (Strings reasons = against(id, next); !reasons.empty()) return Ceiling{next, std::move(reasons)};
  }
  return std::nullopt;
}

}  // namespace stax

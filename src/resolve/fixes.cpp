#include "resolve/fixes.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"

namespace stax {
namespace {

constexpr std::size_t kMaxEntriesTried = 8;
constexpr std::size_t kMaxOverrides = 8;

Source with_tag(const Source& source, const std::string& tag) {
  Source tagged = with_range(source, "*");
  set_tag(tagged, tag);
  return tagged;
}

class Fixes {
 public:
  Fixes(const NoAnswer& failure, const Package& root, const std::function<Outcome(const Package&)>& try_out)
      : failure_(failure), root_(root), try_out_(try_out) {}

  [[nodiscard]] Strings other_versions() const {
    Strings lines;
    for (const std::size_t position : own_entries()) {
      const Entry& entry = root_.manifest().entries[position];
      if (!has_tags(entry.source) || rule_for(root_, origin_of(entry.source)) != nullptr) continue;
      Package changed = root_;
      Source& source = changed.manifest().entries[position].source;
      source = with_range(entry.source, "*");
      Outcome outcome = try_out_(changed);
      if (!outcome.resolves) continue;
      const std::string tag = outcome.tags[origin_of(source)];
      source = with_tag(entry.source, tag);
      if (try_out_(changed).resolves)
        lines.push_back(fmt::format("change {} to {} at {}", lock_key(entry.source), tag, entry.where.str()));
    }
    return lines;
  }

  [[nodiscard]] Strings removals() const {
    Strings lines;
    for (const std::size_t position : own_entries()) {
      Package changed = root_;
      std::vector<Entry>& entries = changed.manifest().entries;
      const Entry entry = entries[position];
      entries.erase(entries.begin() + static_cast<std::ptrdiff_t>(position));
      if (try_out_(changed).resolves)
        lines.push_back(fmt::format("remove {} at {}", lock_key(entry.source), entry.where.str()));
    }
    return lines;
  }

  // Settling one clash may show the next, so there may be several lines.
  [[nodiscard]] std::optional<std::string> overrides() const {
    std::map<std::string, std::pair<Source, std::string>> chosen;  // a declaration and a tag, by origin
    Outcome outcome{.no_answer = failure_};
    while (outcome.no_answer && chosen.size() < kMaxOverrides) {
      const NoAnswer& next = *outcome.no_answer;
      if (next.compromise.empty() || !chosen.try_emplace(origin_of(next.clash), next.clash, next.compromise).second)
        break;
      outcome = try_out_(overridden(chosen, /*lifted=*/true));
    }
    if (!outcome.resolves) return std::nullopt;
    if (!try_out_(overridden(chosen)).resolves) {
      for (auto& [origin, choice] : chosen) {
        const auto found = outcome.tags.find(origin_of(replacement_for(choice.first)));
        if (found != outcome.tags.end()) choice.second = found->second;
      }
      if (!try_out_(overridden(chosen)).resolves) return std::nullopt;
    }
    std::string text = fmt::format("overrule the constraints with {} in `overrides`:",
                                   chosen.size() > 1 ? "these lines" : "this line");
    for (const auto& [origin, choice] : chosen) {
      const Source source = replacement_for(choice.first);
      text += fmt::format("\n      {}: {}", origin,
                          origin_of(source) == origin ? choice.second : lock_key(with_tag(source, choice.second)));
    }
    return text;
  }

 private:
  static const Override* rule_for(const Package& root, const std::string& origin) {
    const std::vector<Override>& rules = root.manifest().overrides;
    const auto rule = std::ranges::find(rules, origin, &Override::origin);
    return rule != rules.end() ? &*rule : nullptr;
  }

  [[nodiscard]] Source replacement_for(const Source& declared) const {
    const Override* rule = rule_for(root_, origin_of(declared));
    return rule != nullptr ? rule->replacement : declared;
  }

  [[nodiscard]] std::vector<std::size_t> own_entries() const {
    std::vector<std::size_t> positions;
    for (const std::size_t position : std::set(failure_.own_entries.begin(), failure_.own_entries.end())) {
      if (!root_.manifest().entries[position].implied && positions.size() < kMaxEntriesTried)
        positions.push_back(position);
    }
    return positions;
  }

  [[nodiscard]] Package overridden(const std::map<std::string, std::pair<Source, std::string>>& chosen,
                                   bool lifted = false) const {
    Package changed = root_;
    std::vector<Override>& rules = changed.manifest().overrides;
    std::erase_if(rules, [&](const Override& rule) { return chosen.contains(rule.origin); });
    for (const auto& [origin, choice] : chosen) {
      const Source source = replacement_for(choice.first);
      rules.push_back(
          {.origin = origin, .replacement = lifted ? with_range(source, "*") : with_tag(source, choice.second)});
    }
    return changed;
  }

  const NoAnswer& failure_;
  const Package& root_;
  const std::function<Outcome(const Package&)>& try_out_;
};

}  // namespace

std::string fixes_for(const NoAnswer& failure, const Package& root,
                      const std::function<Outcome(const Package&)>& try_out) {
  if (failure.compromise.empty() && has_range(failure.clash))
    return "name one of its tags instead of a range like ^1.2";
  const Fixes fixes(failure, root, try_out);
  Strings found = fixes.other_versions();
  if (auto overrides = fixes.overrides()) found.push_back(std::move(*overrides));
  if (found.empty()) found = fixes.removals();
  return found.empty() ? "change these constraints; no single change is enough, as the graph has further clashes"
                       : join(found, "\n    or ");
}

}  // namespace stax

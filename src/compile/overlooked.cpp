#include "compile/overlooked.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"
#include "buildfiles/lookups.h"
#include "inspect/needs.h"
#include "inspect/observed_lookups.h"

namespace stax {
namespace {

const PackageNode* node_that_answers(const BuildLookup& lookup, std::span<const PackageNode> nodes) {
  const auto found = std::ranges::find_if(
      nodes, [&](const PackageNode& node) { return node.plan->linked && answers(node.contents, lookup); });
  return found == nodes.end() ? nullptr : &*found;
}

bool was_given(const Step& step, const BuildLookup& lookup) {
  return answers(*step.sources, lookup) ||
         std::ranges::any_of(step.below, [&](const Step* below) { return answers(*below->sources, lookup); });
}

}  // namespace

bool note_overlooked(const Step& step, std::span<const BuildLookup> asked_for, std::span<const PackageNode> nodes,
                     const Store& store) {
  if (step.plan().overlay.needs || !step.sources->is_project()) return false;
  std::vector<BuildLookup> known = step.sources->project.lookups;
  std::vector<BuildLookup> overlooked;
  bool is_answered = false;
  for (const BuildLookup& lookup : asked_for) {
    if (find_same(lookup, known) != nullptr || was_given(step, lookup) || !add_lookup(lookup, known)) continue;
    const bool has_answer = node_that_answers(lookup, nodes) != nullptr;
    is_answered = is_answered || has_answer;
    // Bazel has not fetched all packages, and `stax add` wants to know too.
    if (has_answer || lookup.required) overlooked.push_back(lookup);
  }
  if (!overlooked.empty()) note_observed_lookups(step.plan(), overlooked, store);
  return is_answered;
}

std::string advice_on_lacking(const Step& step, std::span<const BuildLookup> lacking,
                              std::span<const PackageNode> nodes, const CompileRequest& request) {
  const bool has_needs = step.plan().overlay.needs.has_value();
  std::vector<BuildLookup> absent;
  for (const BuildLookup& lookup : lacking) {
    if (was_given(step, lookup)) continue;
    const PackageNode* locked = node_that_answers(lookup, nodes);
    if (locked != nullptr && has_needs)
      return fmt::format("it requires {}; add {} to `needs` in its entry", lookup.name, locked->plan->name);
    if (locked == nullptr) absent.push_back(lookup);
  }
  if (absent.empty()) return {};
  const std::string known_way = request.how_to_get ? request.how_to_get(absent) : "";
  // A header may as well be its own, in a folder that it does not search.
  const auto is_header = [](const BuildLookup& lookup) { return lookup.kind == BuildLookup::Kind::header; };
  if (known_way.empty() && std::ranges::all_of(absent, is_header)) return {};
  // What the catalogue lacks is often needed only by a part that can be turned off.
  const Strings switches = known_way.empty() ? switches_that_are_on(step.plan(), step.sources->project) : Strings{};
  return fmt::format(
      "it requires {}, which no package of this project provides; {}{}{}", names_of(absent),
      known_way.empty() ? "add a package for it with `stax add URL`" : known_way,
      has_needs ? ", and name it under `needs` in this entry" : "",
      switches.empty() ? "" : fmt::format("; or try `cmake: {{options: {{{}: OFF}}}}` in its entry", switches.front()));
}

}  // namespace stax

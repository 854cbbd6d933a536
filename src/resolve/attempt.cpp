#include "resolve/attempt.h"

#include <algorithm>

#include "base/text.h"
#include "resolve/conflicts.h"
#include "resolve/graph_limits.h"
#include "resolve/ordering.h"

namespace stax {
namespace {

bool has_a_choice(const Versions& versions) {
  return !versions.unmet.empty() || !versions.relaxed.empty() ||
         std::ranges::any_of(versions.activations.uses(),
                             [](const Use& use) { return use.requirement->range != nullptr; });
}

// Then nobody can tell whether there is a better answer.
bool is_outage(const Error& error) {
  return error.kind() == ErrorKind::unavailable || error.kind() == ErrorKind::local_io ||
         error.kind() == ErrorKind::integrity;
}

WalkResult unless_failed(WalkResult result) {
  if (result.error) throw Error(*result.error);
  return result;
}

}  // namespace

Attempt::Attempt(const Package& root, const Lock& lock, PackageSource& source, const ResolveOptions& options)
    : root_(root),
      source_(source),
      options_(options),
      locked_(lock, options),
      pins_(root.manifest(), lock, options, locked_),
      candidates_(root, pins_, locked_, source, options),
      chooser_(root.manifest().policy, options, locked_, candidates_.catalog()),
      greedy_(choose_greedily(candidates_, chooser_, locked_, root.manifest().policy)) {}

// The greedy choices stand if they hold, unless a search finds that a locked version could stay, or that it takes no
// `duplicate` or `priority`.
std::variant<WalkResult, NoAnswer> Attempt::run() {
  const Versions& first = greedy_.versions;
  const Moves first_moves = moves_in(first, locked_);
  WalkResult greedy = walked(first, first_moves);
  if (options_.locked_only || !has_a_choice(first)) return unless_failed(std::move(greedy));

  const bool holds = !greedy.error && greedy_.is_settled && first.unmet.empty();
  const auto gives_up_no_more_than = [&](const Moves& moves, const std::set<std::string>& relaxed) {
    const auto is_due = [&](const auto& move) { return move.second.is_forced || moves.contains(move.first); };
    return holds && std::ranges::includes(relaxed, first.relaxed) &&
           (may_move_freely() || std::ranges::all_of(first_moves, is_due));
  };
  if (gives_up_no_more_than({}, options_.merge_duplicates ? std::set<std::string>() : greedy_.relaxed_as_locked))
    return greedy;

  auto found = searched();
  if (auto* failure = std::get_if<NoAnswer>(&found)) {
    if (holds) return greedy;
    const bool versions_are_to_blame =
        !greedy.error || greedy.error->kind() == ErrorKind::unresolvable || greedy.error->kind() == ErrorKind::absent;
    if (versions_are_to_blame) return std::move(*failure);
    throw Error(*greedy.error);
  }
  const Versions& best = std::get<Versions>(found);
  const Moves moves = moves_in(best, locked_);
  WalkResult result = walked(best, moves);
  if (result.error ? holds && !is_outage(*result.error) : gives_up_no_more_than(moves, best.relaxed)) return greedy;
  return unless_failed(std::move(result));
}

Strings Attempt::reasons_against(const Question& question) {
  auto found = searched(question);
  auto* failure = std::get_if<NoAnswer>(&found);
  return failure != nullptr ? std::move(failure->sentences) : Strings();
}

WalkResult Attempt::walked(const Versions& versions, const Moves& moves) const {
  WalkResult result = walk(root_, versions.activations, pins_, source_, options_);
  Graph& graph = result.graph;
  for (const std::string& key : options_.locked_only ? versions.unmet : Strings{})
    graph.unlocked.emplace(key, LockEntry{});
  if (!graph.unlocked.empty()) result.error.reset();
  if (result.error || !graph.unlocked.empty()) return result;

  if (graph.nodes.size() > kMaxPackages) throw too_many_packages();
  graph.warnings.insert(graph.warnings.end(), versions.warnings.begin(), versions.warnings.end());
  for (const auto& [subject, move] : moves) {
    if (!move.reasons.empty()) graph.reasons_to_move.emplace(move.key, join(move.reasons, ", and "));
  }
  propagate_conditions(graph);
  rearrange(graph, depth_first_order(graph));
  try {
    refuse_conflicts(graph, root_.manifest());
    refuse_exclusions(graph, root_.manifest());
  } catch (const Error& error) {
    result.error = error;
  }
  return result;
}

// Whoever refreshes one package wants its newest version, and what that forces.
bool Attempt::may_move_freely() const { return !options_.refresh.empty() || options_.merge_duplicates; }

std::set<std::string> Attempt::below_refreshed() const {
  Strings open;
  for (const auto& [key, entry] : pins_.lock().packages) {
    if (options_.refresh.contains(origin_of_key(key))) open.push_back(key);
  }
  std::set<std::string> seen;
  std::set<std::string> origins;
  while (!open.empty()) {
    const LockEntry* entry = pins_.locked(open.back());
    origins.insert(origin_of_key(open.back()));
    open.pop_back();
    if (entry != nullptr)
      std::ranges::copy_if(entry->dependencies, std::back_inserter(open),
                           [&](const auto& key) { return seen.insert(key).second; });
  }
  return origins;
}

std::variant<Versions, NoAnswer> Attempt::searched(std::optional<Question> question) {
  return search({.candidates = candidates_,
                 .chooser = chooser_,
                 .locked = locked_,
                 .policy = root_.manifest().policy,
                 .options = options_,
                 .greedy = greedy_,
                 .free_to_move = below_refreshed(),
                 .question = std::move(question)});
}

}  // namespace stax

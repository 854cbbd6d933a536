#pragma once

#include <algorithm>
#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <unordered_map>
#include <vector>

#include "resolve/activations.h"
#include "resolve/solver.h"

namespace stax {

// A variable of the solver with one of its values.
struct Pick {
  VariableId variable = 0;
  std::size_t value = 0;

  friend auto operator<=>(const Pick&, const Pick&) = default;
};

// What an incompatibility stands for.
struct Reason {
  enum class Kind : std::uint8_t {
    needs,          // the declarer needs what the requirement admits
    peer,           // likewise, of a peer
    excludes,       // the declarer's `conflicts` name the package that the requirement led to
    one_version,    // a build, or an entry of the lock, has one version of a repository
    one_digest,     // and one digest
    missing_tag,    // the repository does not have it
    yanked,         // nothing names this yanked version
    missing_peer,   // no ancestor declares it
    tie,            // the declarations cannot be met together, and none has priority
    under_question  // the version that was asked about
  };

  Kind kind = Kind::needs;
  const Requirement* requirement = nullptr;
  std::optional<Pick> declarer;  // none for the root
  const Reference* excluded = nullptr;
  std::vector<Reason> parts;  // the declarations that were put to the vote
  bool is_tied = false;
};

// What a search does not insist on, since there was no answer with it.
struct Relaxations {
  std::set<const Entry*> peers;
  std::set<std::string> by_policy;     // origins to which `duplicate` or `priority` applies
  std::set<std::string> left_to_walk;  // origins whose fault the walk tells better: in digests, or with a path
};

// States a graph in the solver's terms, as far as it has been read. The ranges on one repository under one platform
// condition share a variable, whose values are its versions. Any other source has a variable with a single version.
class Constraints {
 public:
  static constexpr std::size_t kAbsent = 0;  // the value of a variable that nothing needs

  struct Value {
    std::string tag;
    std::optional<Version> version;  // none for a named tag, and for "whatever is in a list that cannot be read"
    bool is_yanked = false;
    std::optional<Candidates::Loaded> loaded;
    bool has_needs_stated = false;
  };
  struct Variable {
    const Requirement* first = nullptr;
    std::vector<Value> values;            // after kAbsent, lowest first
    std::vector<std::size_t> preference;  // all but kAbsent
    ValueSet locked{0};

    // `some` must have a version.
    [[nodiscard]] std::size_t best_of(const ValueSet& some) const {
      return *std::ranges::find_if(preference, [&](std::size_t value) { return some.contains(value); });
    }
  };

  // `seen` are the greedy choices, which tell of tags that no list has.
  Constraints(Candidates& candidates, const LockedPins& locked, const Policy& policy, const ResolveOptions& options,
              const Relaxations& relaxations, const Activations& seen);

  [[nodiscard]] Solver& solver() { return solver_; }
  [[nodiscard]] const Solver& solver() const { return solver_; }
  [[nodiscard]] std::size_t count() const { return variables_.size(); }
  [[nodiscard]] const Variable& operator[](VariableId id) const { return variables_[id]; }
  [[nodiscard]] Value& operator[](Pick pick) { return variables_[pick.variable].values[pick.value]; }
  [[nodiscard]] const Value& operator[](Pick pick) const { return variables_[pick.variable].values[pick.value]; }
  [[nodiscard]] const std::vector<VariableId>& on_origin_of(VariableId id) const;
  [[nodiscard]] const Reason& reason(IncompatibilityId id) const { return reasons_.at(id); }
  [[nodiscard]] std::vector<Reason> reasons(const std::vector<IncompatibilityId>& ids) const;

  [[nodiscard]] VariableId variable_for(const Requirement& requirement);
  // Whether it is no range, and the server has said that there is no such package.
  [[nodiscard]] bool is_absent(const Requirement& requirement) const;
  [[nodiscard]] std::optional<Choice> choice_for(Pick pick) const;
  [[nodiscard]] ValueSet admitted_by(const Requirement& requirement);
  [[nodiscard]] Term term(Pick pick) const;
  // The values whose tag passes the test, which kAbsent never does.
  [[nodiscard]] ValueSet where(VariableId id, const std::function<bool(const Value&)>& test) const;

  // Whether a build may hold several versions of its repository, and whether `priority` decides if it counts.
  [[nodiscard]] bool allows_duplicates(const Requirement& requirement) const;
  [[nodiscard]] bool is_decided_by_priority(const Requirement& requirement) const;
  // Whether the two must be one package.
  [[nodiscard]] bool must_agree(VariableId left, VariableId right) const;
  // Whether their tags tell that they are not, without a look at their digests.
  [[nodiscard]] bool differ_by_tag(Pick left, Pick right) const;

  // False if it was stated before.
  bool state(std::vector<Term> terms, Reason reason);
  // Where `when` holds, the requirement's variable has a value that it admits.
  bool state_need(std::vector<Term> when, const Requirement& requirement, std::optional<Pick> declarer);
  // Keeps a variable from the versions that differ from those that others of its repository are down to.
  bool state_agreement(VariableId id);

 private:
  [[nodiscard]] Variable for_ranges(const Requirement& requirement);
  [[nodiscard]] std::vector<std::size_t> preference_among(const Variable& variable) const;
  [[nodiscard]] bool has_own_variable(const Requirement& requirement) const;

  Candidates& candidates_;
  const LockedPins& locked_;
  const Policy& policy_;
  const ResolveOptions& options_;
  const Relaxations& relaxations_;
  std::unordered_map<std::string_view, Strings> declared_tags_;  // by origin
  Solver solver_;
  std::deque<Variable> variables_;
  std::unordered_map<std::string_view, std::vector<VariableId>> by_origin_;
  std::unordered_map<const Requirement*, VariableId> by_requirement_;
  std::unordered_map<IncompatibilityId, Reason> reasons_;
  std::set<std::pair<Pick, VariableId>> agreements_;
  std::set<std::vector<Term>> stated_;
};

}  // namespace stax

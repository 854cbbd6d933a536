#include "resolve/explanation.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <tuple>

#include "base/text.h"
#include "resolve/relaxation.h"

namespace stax {
namespace {

constexpr std::size_t kSentencesShown = 20;
constexpr std::size_t kSelectorsShown = 3;

std::string short_name(const Source& source) {
  return is_local(source) ? lock_key(source) : written_name({.source = source});
}

std::string labelled(const std::string& name, const std::string& version) {
  return version.empty() ? name : name + ' ' + version;
}

std::string selector_text(const Requirement& requirement) {
  const std::string selector = selector_of(requirement.source);
  const Pin pin = pin_of(requirement.source);
  return selector.empty() && !pin.empty() ? pin.str() : selector;
}

std::string need_text(const Requirement& requirement, const std::string& selector) {
  return labelled(short_name(requirement.source), selector) + (requirement.entry->peer ? " as a peer" : "") +
         (requirement.overridden ? ", by an override" : "") + (requirement.pinned ? ", by the project's pin" : "");
}

// Reasons of one kind, in which versions of one package speak of one other.
struct Sentence {
  std::vector<const Reason*> reasons;  // the declarer's lowest version first

  [[nodiscard]] const Reason& first() const { return *reasons.front(); }
};

std::string what_is_asked(const Reason& reason) {
  return reason.excluded != nullptr ? reason.excluded->str() : reason.requirement->key;
}

class Writer {
 public:
  Writer(const std::vector<Reason>& reasons, const Constraints& constraints) : constraints_(constraints) {
    for (const Reason& reason : reasons) {
      add(reason);
      for (const Reason& part : reason.parts) add(part);
    }
    std::vector<Sentence> merged = std::exchange(sentences_, {});
    for (Sentence& sentence : merged) {
      std::ranges::stable_sort(sentence.reasons, {}, &Reason::declarer);
      split_by_selector(sentence);
    }
  }

  [[nodiscard]] const std::vector<Sentence>& sentences() const { return sentences_; }

  [[nodiscard]] std::string text(const Sentence& sentence) const {
    const Reason& first = sentence.first();
    const Reason& last = *sentence.reasons.back();
    const std::string_view ending = first.declarer == last.declarer ? "s" : "";
    if (first.kind == Reason::Kind::missing_tag) return first.requirement->key + " does not exist";
    const bool is_one = what_is_asked(first) == what_is_asked(last);
    if (first.kind == Reason::Kind::excludes) {
      return fmt::format("{} conflict{} with {}{}", subject(sentence), ending, what_is_asked(first),
                         is_one ? "" : " through " + what_is_asked(last));
    }
    const std::string selector =
        selector_text(*first.requirement) + (is_one ? "" : " through " + selector_text(*last.requirement));
    return fmt::format("{} need{} {}{}", subject(sentence), ending, need_text(*first.requirement, selector),
                       first.kind == Reason::Kind::missing_peer ? ", which nothing supplies" : "");
  }

  // Through the declarations of the chain, as far as they lead.
  [[nodiscard]] std::string path(const Requirement& requirement) const {
    std::size_t steps = 0;
    return path_to(requirement, [&](const Candidate& declarer) {
      const auto leads_there = [&](const Sentence& sentence) {
        const Requirement& step = *sentence.first().requirement;
        return sentence.first().kind == Reason::Kind::needs && step.origin == declarer.reached_by->origin &&
               admits(step.source, declarer.tag);
      };
      const auto found = std::ranges::find_if(sentences_, leads_there);
      return found != sentences_.end() && ++steps <= sentences_.size() ? found->first().requirement
                                                                       : declarer.reached_by;
    });
  }

 private:
  void add(const Reason& reason) {
    using enum Reason::Kind;
    if (std::ranges::count(std::array{needs, peer, missing_peer, excludes, missing_tag}, reason.kind) == 0) return;
    const auto topic = [](const Reason& one) {
      return std::tuple(one.kind, one.declarer ? std::optional(one.declarer->variable) : std::nullopt,
                        one.requirement->origin);
    };
    const auto known =
        std::ranges::find(sentences_, topic(reason), [&](const Sentence& one) { return topic(one.first()); });
    (known != sentences_.end() ? *known : sentences_.emplace_back()).reasons.push_back(&reason);
  }

  // Where each version asks for something else, the first and the last stand for all.
  void split_by_selector(const Sentence& whole) {
    std::vector<Sentence> parts;
    for (const Reason* reason : whole.reasons) {
      const auto known = std::ranges::find(parts, what_is_asked(*reason),
                                           [](const Sentence& one) { return what_is_asked(one.first()); });
      (known != parts.end() ? *known : parts.emplace_back()).reasons.push_back(reason);
    }
    const bool is_one_version = whole.first().declarer == whole.reasons.back()->declarer;
    if (parts.size() > kSelectorsShown && !is_one_version) parts = {whole};
    std::ranges::move(parts, std::back_inserter(sentences_));
  }

  [[nodiscard]] std::string subject(const Sentence& sentence) const {
    if (!sentence.first().declarer) return "the project";
    const VariableId id = sentence.first().declarer->variable;
    std::set<std::size_t> values;
    for (const Reason* reason : sentence.reasons) values.insert(reason->declarer->value);
    Strings runs;
    for (const std::size_t start : values) {
      if (values.contains(start - 1)) continue;
      std::size_t end = start;
      while (values.contains(end + 1)) ++end;
      const std::string& lowest = constraints_[Pick{id, start}].tag;
      runs.push_back(end == start ? lowest : fmt::format("{} to {}", lowest, constraints_[Pick{id, end}].tag));
    }
    return labelled(short_name(constraints_[id].first->source), join(runs, " and "));
  }

  const Constraints& constraints_;
  std::vector<Sentence> sentences_;
};

const Requirement& clash_in(const std::vector<Reason>& chain, const Constraints& constraints) {
  const auto tie = std::ranges::find(chain, Reason::Kind::tie, &Reason::kind);
  if (tie != chain.end()) return *tie->requirement;
  const std::vector<const Requirement*> ends = ends_of(chain, constraints);
  return ends.empty() ? *chain.back().requirement : *ends.front();
}

// The highest of those that satisfy the most declarations, and the packages' before the project's own.
std::string best_compromise(const Writer& writer, const std::string& origin,
                            const std::vector<TaggedVersion>& versions) {
  const auto merit = [&](const TaggedVersion& one) {
    const auto satisfied = std::ranges::count_if(writer.sentences(), [&](const Sentence& sentence) {
      const Reason& reason = *sentence.reasons.back();
      if (reason.requirement->origin != origin) return false;
      return reason.excluded != nullptr ? !admits(*reason.excluded, one.tag)
                                        : admits(reason.requirement->source, one.tag);
    });
    return std::tuple(!one.yanked, satisfied, one.version.prerelease.empty(), one.version);
  };
  return versions.empty() ? "" : std::ranges::max_element(versions, {}, merit)->tag;
}

}  // namespace

NoAnswer explain(const std::vector<Reason>& chain, const Constraints& constraints, Candidates& candidates) {
  const Writer writer(chain, constraints);
  const Requirement& clash = clash_in(chain, constraints);
  const bool is_tied = std::ranges::any_of(chain, &Reason::is_tied);
  NoAnswer result{.cause = fmt::format("no version of {} fits{}", clash.origin,
                                       is_tied ? ", and the declarations tie in priority" : ""),
                  .clash = clash.declared};
  std::size_t shown = 0;
  for (const Sentence& sentence : writer.sentences()) {
    const Requirement& requirement = *sentence.first().requirement;
    const bool is_need = sentence.first().kind == Reason::Kind::needs;
    if (is_need && !sentence.first().declarer) {
      result.own_entries.push_back(
          static_cast<std::size_t>(requirement.entry - candidates.root().place.package->manifest().entries.data()));
    }
    // A step that leaves no choice shows in the paths.
    const bool is_at_clash = requirement.origin == clash.origin;
    if (is_need && !is_at_clash && requirement.range == nullptr && sentence.reasons.size() == 1 &&
        !(sentence.first().declarer && constraints.choice_for(*sentence.first().declarer))) {
      continue;
    }
    result.sentences.push_back(writer.text(sentence));
    if (++shown > kSentencesShown) continue;
    result.cause += "\n  " + result.sentences.back();
    if (is_need && is_at_clash) result.cause += "\n    from " + writer.path(requirement);
  }
  if (shown > kSentencesShown) result.cause += fmt::format("\n  and {} more", shown - kSentencesShown);
  if (const auto* versions = has_tags(clash.source) ? candidates.versions(clash) : nullptr) {
    result.cause += "\n  " + list_versions(*versions, short_name(clash.source));
    result.compromise = best_compromise(writer, clash.origin, *versions);
  }
  return result;
}

Strings sentences_for(const std::vector<Reason>& reasons, const Constraints& constraints) {
  const Writer writer(reasons, constraints);
  Strings texts;
  for (const Sentence& sentence : writer.sentences()) texts.push_back(writer.text(sentence));
  return texts;
}

std::string sentence_for(const Requirement& requirement) {
  const Candidate& by = *requirement.by;
  return fmt::format("{} needs {}",
                     by.reached_by != nullptr ? labelled(short_name(by.reached_by->source), by.tag) : "the project",
                     need_text(requirement, selector_text(requirement)));
}

}  // namespace stax

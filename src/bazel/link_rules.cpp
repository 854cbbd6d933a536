#include "bazel/link_rules.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"
#include "bazel/archives.h"
#include "toolchain/binary_format.h"
#include "toolchain/driver.h"

namespace stax {
namespace {

// By way of at least one link within the package.
std::set<std::string> reached_from(const CcTarget& start, const std::map<std::string, CcTarget*>& targets,
                                   const std::string& package) {
  std::set<std::string> reached;
  for (std::vector<const CcTarget*> pending{&start}; !pending.empty();) {
    const CcTarget& target = *pending.back();
    pending.pop_back();
    for (const Link& link : target.links) {
      if (link.package == package && targets.contains(link.target) && reached.insert(link.target).second)
        pending.push_back(targets.at(link.target));
    }
  }
  return reached;
}

void move_into(CcTarget& whole, CcTarget& part, const std::string& package) {
  std::ranges::move(std::exchange(part.groups, {}), std::back_inserter(whole.groups));
  std::ranges::move(std::exchange(part.links, {{.package = package, .target = whole.name}}),
                    std::back_inserter(whole.links));
  add_unique(whole.binaries, std::exchange(part.binaries, {}));
  for (const auto list : {&CcTarget::headers, &CcTarget::includes, &CcTarget::defines, &CcTarget::private_headers})
    add_unique(whole.*list, part.*list);
  append(whole.linker_flags, part.linker_flags);
  whole.always_link = whole.always_link || part.always_link;
  if (whole.refusal.empty()) whole.refusal = part.refusal;
}

// CMake lets static libraries link each other, and Bazel does not. The first of a cycle gets the code of all.
void merge_cycles(std::vector<CcTarget>& rules, const std::string& package) {
  std::map<std::string, CcTarget*> targets;
  for (CcTarget& rule : rules) targets.emplace(rule.name, &rule);
  for (CcTarget& rule : rules) {
    std::set<std::string> cycle = reached_from(rule, targets, package);
    if (!cycle.contains(rule.name)) continue;
    std::erase_if(cycle, [&](const std::string& name) {
      return !reached_from(*targets.at(name), targets, package).contains(rule.name);
    });
    for (const std::string& name : cycle) {
      if (name != rule.name) move_into(rule, *targets.at(name), package);
    }
    std::erase_if(rule.links, [&](const Link& link) { return link.package == package && cycle.contains(link.target); });
  }
}

}  // namespace

void LinkRules::add(const Component& component, CcTarget& rule) {
  using Kind = LinkItem::Kind;
  Strings libraries;
  if (!component.location.empty()) libraries.push_back(component.location);
  bool is_in_group = false;
  for (const LinkItem& item : with_whole_archive_features(component.link)) {
    const bool is_own_file = item.kind == Kind::file && files_.sources.contains(item.value);
    if (item.kind == Kind::group_begin || item.kind == Kind::group_end) {
      is_in_group = item.kind == Kind::group_begin;
      groups_.emplace_back();
    } else if (item.kind == Kind::component) {
      add_component(item, is_in_group, rule);
    } else if (!is_own_file) {
      add_flag(item, rule);
    } else if (is_object(item.value)) {
      rule.binaries.push_back(files_.label(item.value));
    } else if (item.feature == kWholeArchive && is_archive(item.value)) {
      rule.binaries.push_back(whole_library(item.value, files_, repository_));
    } else {
      add_unique(libraries, {item.value});
    }
  }
  if (!libraries.empty()) append(rule.binaries, libraries_in_any_order(libraries, files_, repository_, component.name));
}

void LinkRules::add_component(const LinkItem& item, bool is_in_group, CcTarget& rule) {
  if (item.role == LinkItem::Role::not_direct) return;
  const bool is_own = item.package == package_.name;
  if (item.feature == kWholeArchive && is_own) linked_whole_.insert(item.value);
  if (item.feature == kWholeArchive && !is_own) add_unique(lost_, {fmt::format("WHOLE_ARCHIVE for {}", item.package)});
  if (is_in_group && is_own) groups_.back().push_back(item.value);
  rule.links.push_back({item.package, item.value, item.visibility});
}

void LinkRules::add_flag(const LinkItem& item, CcTarget& rule) {
  const Strings words = gnu_driver().spell(item);
  // The linker of a Bazel build runs where the package's files have other paths.
  const bool names_own_file =
      (item.is_path() && !is_absolute_path(item.value)) ||
      (!files_.tree.empty() && join(words, " ").find(files_.tree.string()) != std::string::npos);
  if (names_own_file) return add_unique(lost_, words);
  append(rule.linker_flags, words);
}

void LinkRules::finish(std::vector<CcTarget>& rules) const {
  for (CcTarget& rule : rules) {
    rule.always_link = rule.always_link || linked_whole_.contains(rule.name);
    // The members of a group may need each other, as those of a cycle do.
    for (const Strings& group : groups_) {
      for (const std::string& other : std::ranges::count(group, rule.name) > 0 ? group : Strings{}) {
        if (other != rule.name) rule.links.push_back({package_.name, other, {.consumers = false}});
      }
    }
  }
  merge_cycles(rules, package_.name);
}

}  // namespace stax

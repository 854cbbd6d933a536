#include "inspect/needs.h"

#include <algorithm>
#include <map>

#include <ranges>
#include <set>
#include "base/text.h"
#include "toolchain/toolchain_files.h"

namespace stax {
namespace {

// What must come before what, kept free of cycles.
class Precedence {
 public:
  explicit Precedence(std::size_t size) : before_(size) {}

  void add(std::size_t earlier, std::size_t later) { before_[later].push_back(earlier); }
  void add_unless_cyclic(std::size_t earlier, std::size_t later) {
    std::vector<bool> seen(before_.size());
    std::vector<std::size_t> reached;
    visit(earlier, seen, reached);
    if (!seen[later]) add(earlier, later);
  }

  [[nodiscard]] std::vector<std::size_t> order() const {
    std::vector<bool> seen(before_.size());
    std::vector<std::size_t> order;
    for (std::size_t i = 0; i < before_.size(); ++i) visit(i, seen, order);
    return order;
  }

 private:
  void visit(std::size_t index, std::vector<bool>& seen, std::vector<std::size_t>& order) const {
    if (seen[index]) return;
    seen[index] = true;
    for (const std::size_t earlier : before_[index]) visit(earlier, seen, order);
    order.push_back(index);
  }

  std::vector<std::vector<std::size_t>> before_;
};

void add_declared(std::span<const Provider> packages, Precedence& precedence) {
  std::multimap<std::string, std::size_t> by_name;  // the host may have a build of its own
  for (std::size_t i = 0; i < packages.size(); ++i) by_name.emplace(packages[i].plan->name, i);
  std::set<std::pair<std::size_t, std::size_t>> neighbours;
  for (std::size_t i = 0; i < packages.size(); ++i) {
    const PackagePlan& plan = *packages[i].plan;
    for (const Dependency& dependency : plan.dependencies) {
      for (auto [found, end] = by_name.equal_range(dependency.name); found != end; ++found)
        precedence.add(found->second, i);
    }
    // An overlay's targets may link what is declared beside it.
    for (const Link& link : plan.links | std::views::values | std::views::join) {
      const bool is_declared =
          link.package == plan.name || std::ranges::count(plan.dependencies, link.package, &Dependency::name) > 0;
      if (const auto found = by_name.find(link.package); !is_declared && found != by_name.end())
        neighbours.emplace(found->second, i);
    }
  }
  for (const auto& [earlier, later] : neighbours) precedence.add_unless_cyclic(earlier, later);
}

bool has_target(const PackageContents& contents, const std::string& name) {
  const auto is_called = [&](const auto& target) { return std::ranges::count(target.aliases, name) > 0; };
  return std::ranges::any_of(contents.project.targets, is_called) ||
         std::ranges::any_of(contents.components, is_called);
}

bool answers_to(const PackageContents& contents, BuildLookup::Kind kind, const std::string& name) {
  const auto is_among = [&](const Strings& names) { return std::ranges::count(names, to_lower(name), to_lower) > 0; };
  if (kind == BuildLookup::Kind::target) return has_target(contents, name);
  if (kind == BuildLookup::Kind::library) return is_among(contents.names.libraries) || is_among(contents.names.all);
  if (kind != BuildLookup::Kind::header)
    return is_among(contents.names.all) || is_among(contents.names.pkg_config_modules);
  return std::ranges::any_of(contents.project.headers, [&](const InstalledHeader& header) {
    return header.is_folder ? name.starts_with(header.to + '/') : header.to == name;
  });
}

}  // namespace

bool answers(const PackageContents& contents, const BuildLookup& lookup) {
  const auto is_answered = [&](const std::string& name) { return answers_to(contents, lookup.kind, name); };
  return is_answered(lookup.name) || std::ranges::any_of(lookup.alternatives, is_answered);
}

const Provider* provider_for(const BuildLookup& lookup, std::span<const Provider> packages) {
  const auto found = std::ranges::find_if(
      packages, [&](const Provider& other) { return other.plan->linked && answers(*other.contents, lookup); });
  return found == packages.end() ? nullptr : &*found;
}

std::vector<BuildLookup> unmet_lookups(const PackageContents& package, std::span<const Provider> packages) {
  std::vector<BuildLookup> unmet;
  std::ranges::copy_if(package.project.lookups, std::back_inserter(unmet), [&](const BuildLookup& lookup) {
    return lookup.required && is_for_a_library(lookup) && provider_for(lookup, packages) == nullptr;
  });
  return unmet;
}

bool is_for_a_library(const BuildLookup& lookup) {
  return !is_module_for_a_tool(lookup.name) && !is_toolchain_library(lookup.name);
}

std::string names_of(std::span<const BuildLookup> lookups) {
  Strings names;
  for (const BuildLookup& lookup : lookups) add_unique(names, {lookup.name});
  return join(names, ", ");
}

std::vector<GuessedNeed> guess_needs(const Provider& package, std::span<const Provider> packages) {
  std::vector<GuessedNeed> needs;
  const std::vector<BuildLookup>& lookups = package.contents->project.lookups;
  if (package.plan->overlay.needs || lookups.empty()) return needs;
  for (std::size_t i = 0; i < packages.size(); ++i) {
    if (packages[i].plan->name == package.plan->name || !packages[i].plan->linked) continue;
    for (const BuildLookup& lookup : lookups) {
      if (!answers(*packages[i].contents, lookup) || answers(*package.contents, lookup)) continue;
      if (needs.empty() || needs.back().provider != i) needs.push_back({.provider = i});
      needs.back().required = needs.back().required || lookup.required;
    }
  }
  return needs;
}

std::vector<std::size_t> order_by_needs(std::span<const Provider> packages) {
  Precedence precedence(packages.size());
  add_declared(packages, precedence);
  std::vector<std::vector<GuessedNeed>> needs;
  for (const Provider& package : packages) needs.push_back(guess_needs(package, packages));
  for (const bool required : {true, false}) {
    for (std::size_t i = 0; i < packages.size(); ++i) {
      for (const GuessedNeed& need : needs[i]) {
        if (need.required == required) precedence.add_unless_cyclic(need.provider, i);
      }
    }
  }
  return precedence.order();
}

}  // namespace stax

#include "bazel/needed_packages.h"

#include <algorithm>
#include <map>

#include "inspect/needs.h"
#include "inspect/package_names.h"

namespace stax {
namespace {

class NeedFinder {
 public:
  NeedFinder(const std::vector<LockedPackage>& locked, const FetchContext& context)
      : locked_(locked), context_(context) {}

  NeededPackages run(const PackagePlan& package) && {
    needed_.push_back(&package);
    // It grows meanwhile.
    for (std::size_t next = 0; next < needed_.size();) add_needs_of(*needed_[next++]);
    NeededPackages result;
    for (const PackagePlan* plan : needed_) result.plans.push_back(*plan);
    result.roots = materialise(result.plans, context_);
    return result;
  }

 private:
  void add(const std::string& name) {
    if (std::ranges::count(needed_, name, &PackagePlan::name) > 0) return;
    for (const LockedPackage& other : locked_) {
      if (other.plan.name == name) needed_.push_back(&other.plan);
    }
  }

  const PackageContents& contents_of(const PackagePlan& package) {
    if (const auto known = contents_.find(package.name); known != contents_.end()) return known->second;
    const PackageFiles files(package, materialise({&package, 1}, context_).front(), context_.inputs);
    return contents_[package.name] = inspect_files(package, files, BuildTool::own, context_.store);
  }

  void add_needs_of(const PackagePlan& package) {
    for (const Dependency& dependency : package.dependencies) add(dependency.name);
    for (const auto& [target, links] : package.links) {
      for (const Link& link : links) add(link.package);
    }
    if (package.overlay.needs || !package.linked) return;
    const PackageContents& contents = contents_of(package);
    for (const BuildLookup& lookup : contents.project.lookups) {
      if (answers(contents, lookup) || add_those_that_answer(lookup, false)) continue;
      if (lookup.required && is_for_a_library(lookup)) add_those_that_answer(lookup, true);
    }
  }

  bool add_those_that_answer(const BuildLookup& lookup, bool tries_all) {
    // A header is often named like its package, or lies in a folder that is. So is a target within its namespace.
    BuildLookup by_name{.name = lookup.name.substr(lookup.name.rfind(':') + 1), .alternatives = lookup.alternatives};
    if (lookup.kind == BuildLookup::Kind::header) by_name.name = lookup.name.substr(0, lookup.name.find_first_of("/."));
    bool is_answered = false;
    for (const LockedPackage& other : locked_) {
      const bool is_likely = tries_all || answers({.names = guess_names(other.plan)}, by_name);
      if (!other.plan.linked || !is_likely || !answers(contents_of(other.plan), lookup)) continue;
      add(other.plan.name);
      is_answered = true;
    }
    return is_answered;
  }

  const std::vector<LockedPackage>& locked_;
  const FetchContext& context_;
  std::vector<const PackagePlan*> needed_;
  std::map<std::string, PackageContents> contents_;
};

}  // namespace

NeededPackages fetch_with_needs(const PackagePlan& package, const std::vector<LockedPackage>& locked,
                                const FetchContext& context) {
  return NeedFinder(locked, context).run(package);
}

}  // namespace stax

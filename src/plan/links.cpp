#include "plan/links.h"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_map>

#include "base/text.h"

namespace stax {
namespace {

using ByName = std::unordered_map<std::string, const PackagePlan*>;

class Linker {
 public:
  Linker(const PackagePlan& package, const std::vector<Dependency>& neighbours, const ByName& all)
      : package_(package), neighbours_(neighbours), all_(all) {}

  [[nodiscard]] std::vector<Link> default_links() const {
    std::vector<Link> links;
    for (const Dependency& dependency : package_.dependencies) {
      if (!dependency.tool && !dependency.visibility.sealed())
        add_default(dependency.name, dependency.visibility, links);
    }
    return links;
  }

  [[nodiscard]] std::vector<Link> links_of(const TargetDescription& target) const {
    std::vector<Link> own;
    for (const std::string& text : target.own.deps.value_or(Strings{})) add_named(text, target, own);
    for (Link& link : own) link.visibility.consumers = false;

    std::vector<Link> links;
    if (target.shared.deps) {
      for (const std::string& text : *target.shared.deps) add_named(text, target, links);
    } else {
      links = default_links();
      // A dependency that is named as private does not come back as a public default.
      std::erase_if(
          links, [&](const Link& link) { return std::ranges::find(own, link.package, &Link::package) != own.end(); });
    }
    std::ranges::copy_if(own, std::back_inserter(links), [](const Link& link) { return link.visibility.self; });
    return links;
  }

 private:
  // With `cmake.native`, which targets there are depends on the build tool.
  static bool targets_are_known(const PackagePlan& package) {
    return package.description().targets && !package.cmake().native;
  }

  void add_default(const std::string& name, Visibility visibility, std::vector<Link>& links) const {
    const PackagePlan& other = *all_.at(name);
    if (targets_are_known(other)) {
      for (const std::string& target : other.default_targets()) links.push_back({name, target, visibility});
    } else if (!other.has_tool(name)) {
      links.push_back({name, name, visibility});
    }
  }

  // "target" or "package" or "package::target", in the names that this package uses.
  void add_named(const std::string& text, const TargetDescription& user, std::vector<Link>& links) const {
    const std::size_t colons = text.find("::");
    const std::string alias = text.substr(0, colons);
    const std::string target = colons == std::string::npos ? text : text.substr(colons + 2);
    const auto& own_targets = *package_.description().targets;
    const Dependency* dependency = find_dependency(alias);
    const bool names_itself = colons == std::string::npos || alias == package_.published_name || alias == package_.name;
    if (const auto own = own_targets.find(target); names_itself && own != own_targets.end() && &own->second != &user) {
      links.push_back({.package = package_.name, .target = target});
      return;
    }
    if (dependency == nullptr) {
      if (std::ranges::find(package_.unused_aliases, alias) != package_.unused_aliases.end()) return;
      throw refusal(user, text, fmt::format("'{}' is neither a declared dependency nor another of its targets", alias),
                    "declare it in `packages`, or correct the name");
    }
    if (dependency->visibility.sealed()) {
      throw refusal(user, text, fmt::format("'{}' is sealed, so it cannot be linked", alias),
                    "change its `visibility`");
    }
    add_from(*dependency, target, text, user, links);
  }

  void add_from(const Dependency& dependency, const std::string& target, const std::string& text,
                const TargetDescription& user, std::vector<Link>& links) const {
    const PackagePlan& other = *all_.at(dependency.name);
    const bool described = targets_are_known(other) && other.description().targets->contains(target);
    if (text == dependency.alias || (!described && target == dependency.alias)) {
      add_default(other.name, dependency.visibility, links);
      return;
    }
    if (!is_valid_name(target) || (targets_are_known(other) && !described)) {
      throw refusal(user, text, fmt::format("{} has no target '{}'", other.key, target), "correct the name");
    }
    if (described && !other.description().targets->at(target).exported) {
      throw refusal(user, text, fmt::format("that target of {} is not exported", other.key), "use one that is");
    }
    links.push_back({other.name, target, dependency.visibility});
  }

  [[nodiscard]] const Dependency* find_dependency(const std::string& alias) const {
    for (const auto* candidates : {&package_.dependencies, &neighbours_}) {
      const auto found = std::ranges::find(*candidates, alias, &Dependency::alias);
      if (found != candidates->end() && found->name != package_.name) return &*found;
    }
    return nullptr;
  }

  [[nodiscard]] Error refusal(const TargetDescription& user, const std::string& text, const std::string& reason,
                              std::string next_step) const {
    return user.where
        .error(fmt::format("a target of {} has '{}' in its deps, but {}", package_.name, text, reason),
               std::move(next_step))
        .within("declared at " + package_.declared_at);
  }

  const PackagePlan& package_;
  const std::vector<Dependency>& neighbours_;
  const ByName& all_;
};

}  // namespace

void resolve_links(std::vector<PackagePlan>& plans, const std::vector<std::vector<Dependency>>& neighbours) {
  ByName all;
  for (const PackagePlan& plan : plans) all.emplace(plan.name, &plan);
  for (std::size_t i = 0; i < plans.size(); ++i) {
    PackagePlan& package = plans[i];
    const Linker linker(package, neighbours[i], all);
    package.default_links = linker.default_links();
    if (!package.description().targets) continue;
    for (const auto& [name, target] : *package.description().targets) package.links[name] = linker.links_of(target);
  }
}

}  // namespace stax

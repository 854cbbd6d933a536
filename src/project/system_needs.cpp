#include "project/system_needs.h"

#include <fmt/core.h>

#include <algorithm>
#include <iterator>

namespace stax {
namespace {

std::vector<Need> own_needs(const Description& description, const std::string& owner) {
  return needs_in(description.system.value_or(SystemNeeds{}), owner);
}

std::string label_of(const PackagePlan& package, const std::string& target) {
  return fmt::format("the target {}::{}", package.name, target);
}

}  // namespace

std::vector<Need> needs_of(const Project& project, std::span<const PackagePlan> packages) {
  std::vector<Need> needs = own_needs(project.manifest().description, "this project");
  for (const PackagePlan& package : packages) {
    std::ranges::move(own_needs(package.description(), package.name), std::back_inserter(needs));
  }
  return needs;
}

std::vector<Need> target_needs_of(std::span<const PackagePlan> packages) {
  std::vector<Need> needs;
  for (const PackagePlan& package : packages) {
    const auto& targets = package.description().targets;
    if (!targets) continue;
    for (const auto& [name, target] : *targets) {
      std::ranges::move(needs_in(target.system, label_of(package, name)), std::back_inserter(needs));
    }
  }
  for (Need& need : needs) need.optional = true;
  return needs;
}

bool is_system_check_off(const Context& context) {
  return context.environment.get("STAX_NO_SYSTEM_CHECK").value_or("0") != "0";
}

void check_system(const Project& project, std::span<const PackagePlan> packages, const SystemPolicy& policy) {
  const Context& context = project.context();
  if (!policy.check || is_system_check_off(context)) return;
  require_system(needs_of(project, packages), policy, context.environment, context.reporter);
}

void check_system(const Context& context, const PackagePlan& package) {
  if (is_system_check_off(context)) return;
  require_system(own_needs(package.description(), package.name), {}, context.environment, context.reporter);
}

void check_targets(const Context& context, const PackagePlan& package, PackageContents& contents) {
  if (is_system_check_off(context)) return;
  for (Component& component : contents.components) {
    const std::vector<Need> needs =
        needs_in({.required = component.system.required}, label_of(package, component.name));
    component.lacking = describe_required(find_shortfalls(needs, context.environment));
  }
}

}  // namespace stax

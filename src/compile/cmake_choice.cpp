#include "compile/cmake_choice.h"

#include <algorithm>

#include "base/text.h"
#include "buildfiles/default_target.h"
#include "buildfiles/extras.h"
#include "buildfiles/variant.h"
#include "inspect/package_names.h"

namespace stax {
namespace {

using TargetType = CMakeTarget::Type;

// Whether a target without a file is meant for users. It has a name for them, costs nothing, or has no other use.
bool is_for_users_alone(const CMakeTarget& target, const CMakeReport& report) {
  if (target.is_binary_library()) return false;
  if (!target.aliases.empty()) return true;
  if (target.type == TargetType::interface_library) return target.links.empty();
  return !target.excluded_from_all && std::ranges::none_of(report.targets, [&](const CMakeTarget& other) {
    return &other != &target && (std::ranges::count(other.links, target.name) > 0 ||
                                 std::ranges::count(report.parts_of(other), &target) > 0);
  });
}

}  // namespace

CMakeChoice::CMakeChoice(const PackageBuild& build, const CMakeReport& report, const std::string& install_code) {
  const Linkage linkage = preferred_linkage(build.plan, build.variant);
  const auto replace = [&](const CMakeTarget& target) {
    if (const CMakeTarget* twin = twin_of(target, report.targets, linkage)) replacements.emplace(target.name, twin);
  };
  // Where shared libraries are wanted, a static one stays what its name says, unless it is a default.
  if (linkage == Linkage::archive) std::ranges::for_each(report.targets, replace);
  // The project's own name for the package is no part of the key.
  PackagePlan plan = build.plan;
  plan.name = plan.published_name;
  const TargetChoice choice(report.targets, plan.name, declared_names(plan), build.contents.names.all, linkage);
  for (const CMakeTarget* library : choice.default_targets()) {
    if (build.variant.linkage == Linkage::shared) replace(*library);
    add_library(*library);
    add_unique(defaults, {in_place_of(*library).name});
  }
  for (const CMakeTarget* library : choice.libraries()) add_library(*library);
  add_what_users_get(build, report, install_code);
  // It grows meanwhile.
  for (std::size_t next = 0; next < libraries.size();) add_what_it_takes(*libraries[next++], report);
  for (const CMakeTarget* program : programs) to_compile.push_back(program->name);
}

void CMakeChoice::add_library(const CMakeTarget& target) {
  if (std::ranges::count(libraries, &in_place_of(target)) == 0) libraries.push_back(&in_place_of(target));
}

void CMakeChoice::add_what_users_get(const PackageBuild& build, const CMakeReport& report,
                                     const std::string& install_code) {
  const auto is_installed = [&](const CMakeTarget& target) {
    const std::string file = report.own.at(target.name).text("FILE");
    return file.empty() ? target.installed : install_code.find('"' + file + '"') != std::string::npos;
  };
  const bool installs_binaries = std::ranges::any_of(report.targets, [&](const CMakeTarget& target) {
    return target.type != TargetType::interface_library && is_installed(target);
  });
  for (const CMakeTarget& target : report.targets) {
    const bool is_extra = names_an_extra(target.name + '/' + target.folder, build.contents.names.all);
    const bool is_in_all = !target.excluded_from_all && !is_extra;
    const bool is_named_for_users = !is_extra && is_for_users_alone(target, report);
    if (target.type != TargetType::program && target.type != TargetType::other && target.is_linkable &&
        (is_installed(target) || is_named_for_users))
      add_library(target);
    if (is_named_for_users) linked_directly_.push_back(target.name);
    const bool is_for_users =
        is_installed(target) || build.plan.has_tool(target.name) || (!installs_binaries && is_in_all);
    if (target.type == TargetType::program && is_for_users) programs.push_back(&target);
    if (target.type == TargetType::other && (is_installed(target) || is_in_all)) to_compile.push_back(target.name);
  }
}

void CMakeChoice::add_what_it_takes(const CMakeTarget& library, const CMakeReport& report) {
  const ReportedTarget& reported = report.own.at(library.name);
  for (const std::string& name : report.passed_on(library.name)) {
    const CMakeTarget* linked = report.find(name);
    if (linked != nullptr && linked->type != TargetType::program) add_library(*linked);
  }
  for (const std::string& name : reported.items("INTERFACE_LINK_LIBRARIES_DIRECT"))
    linked_directly_.push_back(report.real_name(name));
  for (const CMakeTarget* part : report.parts_of(library)) {
    if (part != &library) add_unique(to_compile, {part->name});
  }
  if (library.type != TargetType::interface_library) return to_compile.push_back(library.name);
  // They may generate its headers.
  for (const std::string& name : reported.items("MANUALLY_ADDED_DEPENDENCIES")) {
    const CMakeTarget* other = report.find(name);
    if (other != nullptr && other->type != TargetType::interface_library) add_unique(to_compile, {name});
  }
}

const CMakeTarget& CMakeChoice::in_place_of(const CMakeTarget& target) const {
  const auto found = replacements.find(target.name);
  return found == replacements.end() ? target : *found->second;
}

bool CMakeChoice::offers_objects(const CMakeTarget& target) const {
  const auto is_among = [&](const Strings& names) { return std::ranges::count(names, target.name) > 0; };
  return target.type == TargetType::object_library &&
         (is_among(defaults) || is_among(linked_directly_) || target.installed);
}

}  // namespace stax

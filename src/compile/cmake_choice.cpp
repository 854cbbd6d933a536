#include "compile/cmake_choice.h"

#include <algorithm>

#include "base/text.h"
#include "listfile/condition.h"
#include "buildfiles/default_target.h"
#include "buildfiles/extras.h"
#include "inspect/package_names.h"

namespace stax {
namespace {

using TargetType = BuildTarget::Type;

bool asks_for_shared_libraries(const PackagePlan& package) {
  return std::ranges::any_of(package.cmake().options, [](const auto& option) {
    return std::ranges::count(words_of(option.first), "shared") > 0 && listfile::is_on(option.second);
  });
}

std::map<std::string, const BuildTarget*> find_static_twins(const CMakeReport& report) {
  std::map<std::string, const BuildTarget*> twins;
  for (const BuildTarget& shared : report.targets) {
    if (shared.type != TargetType::shared_library) continue;
    const Strings names = library_names(shared);
    const auto twin = std::ranges::find_if(report.targets, [&](const BuildTarget& other) {
      const Strings others = library_names(other);
      return other.type == TargetType::static_library && std::ranges::find_first_of(names, others) != names.end();
    });
    if (twin != report.targets.end()) twins.emplace(shared.name, &*twin);
  }
  return twins;
}

}  // namespace

CMakeChoice::CMakeChoice(const PackageBuild& build, const CMakeReport& report, const std::string& install_code) {
  const bool prefers_shared = asks_for_shared_libraries(build.plan);
  if (!prefers_shared) static_twins = find_static_twins(report);
  // The project's own name for the package is no part of the key.
  PackagePlan plan = build.plan;
  plan.name = plan.published_name;
  const TargetChoice choice(report.targets, plan.name, declared_names(plan), build.contents.names.all, prefers_shared);
  for (const BuildTarget* library : choice.default_targets()) {
    add_library(*library);
    add_unique(defaults, {in_place_of(*library).name});
  }
  for (const BuildTarget* library : choice.libraries()) add_library(*library);
  add_what_users_get(build, report, install_code);
  // It grows meanwhile.
  for (std::size_t next = 0; next < libraries.size();) add_what_it_takes(*libraries[next++], report);
  for (const BuildTarget* program : programs) to_compile.push_back(program->name);
}

void CMakeChoice::add_library(const BuildTarget& target) {
  if (std::ranges::count(libraries, &in_place_of(target)) == 0) libraries.push_back(&in_place_of(target));
}

void CMakeChoice::add_what_users_get(const PackageBuild& build, const CMakeReport& report,
                                     const std::string& install_code) {
  const auto is_installed = [&](const BuildTarget& target) {
    const std::string file = report.own.at(target.name).text("FILE");
    return file.empty() ? target.installed : install_code.find('"' + file + '"') != std::string::npos;
  };
  const bool installs_binaries = std::ranges::any_of(report.targets, [&](const BuildTarget& target) {
    return target.type != TargetType::interface_library && is_installed(target);
  });
  for (const BuildTarget& target : report.targets) {
    const bool is_extra = names_an_extra(target.name + '/' + target.folder, build.contents.names.all);
    const bool is_in_all = !target.excluded_from_all && !is_extra;
    const bool is_named_for_users =
        target.type == TargetType::interface_library && !target.aliases.empty() && !is_extra;
    if (target.is_library() && target.is_linkable && (is_installed(target) || is_named_for_users)) add_library(target);
    const bool is_for_users =
        is_installed(target) || build.plan.has_tool(target.name) || (!installs_binaries && is_in_all);
    if (target.type == TargetType::program && is_for_users) programs.push_back(&target);
    if (target.type == TargetType::other && (is_installed(target) || is_in_all)) to_compile.push_back(target.name);
  }
}

void CMakeChoice::add_what_it_takes(const BuildTarget& library, const CMakeReport& report) {
  const ReportedTarget& reported = report.own.at(library.name);
  for (const LinkItem& item : report.links(reported, "INTERFACE_LINK_LIBRARIES")) {
    const BuildTarget* linked = report.find(item.name);
    if (linked != nullptr && linked->type != TargetType::program) add_library(*linked);
  }
  if (library.type != TargetType::interface_library) return to_compile.push_back(library.name);
  // They may generate its headers.
  for (const std::string& name : reported.items("MANUALLY_ADDED_DEPENDENCIES")) {
    const BuildTarget* other = report.find(name);
    if (other != nullptr && other->type != TargetType::interface_library) add_unique(to_compile, {name});
  }
}

const BuildTarget& CMakeChoice::in_place_of(const BuildTarget& target) const {
  const auto twin = static_twins.find(target.name);
  return twin == static_twins.end() ? target : *twin->second;
}

}  // namespace stax

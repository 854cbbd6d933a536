#include "cmake/package_warnings.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "base/text.h"
#include "buildfiles/common_targets.h"
#include "cmake/loader.h"
#include "inspect/optional_parts.h"

namespace stax {
namespace {

using TargetOwners = std::multimap<std::string, const CMakePackage*>;

// CMake goes on after these errors, so the loader cannot tell that they have happened.
Strings foreseen_errors(const CMakePackage& package, const TargetOwners& owners) {
  const CMakeProject& project = package.contents.project;
  Strings errors;
  if (!project.missing_folders.empty())
    errors.push_back("it has no CMakeLists.txt in " + join(project.missing_folders, ", "));
  for (const CMakeTarget& target : project.targets) {
    const bool may_be_renamed = is_common_target_name(target.name) && !project.common_targets.empty();
    if (target.type != CMakeTarget::Type::program || may_be_renamed) continue;
    for (auto [owner, end] = owners.equal_range(target.name); owner != end; ++owner) {
      if (owner->second == &package) continue;
      errors.push_back(fmt::format("its program {} is also a target of {}", target.name, owner->second->plan->name));
    }
  }
  return errors;
}

void warn_of_package(const CMakePackage& package, const TargetOwners& owners, Reporter& reporter) {
  if (package.contents.is_compiled) return;
  const std::string& name = package.plan->name;
  if (const std::string extras = describe_extras(*package.plan, package.contents); !extras.empty())
    reporter.detail(extras);
  for (const CMakeConfig& config : package.contents.configs) {
    for (const std::string& warning : find_absolute_paths(package.files, config))
      reporter.warning(fmt::format("{}: {}", name, warning));
  }
  for (const std::string& download : package.contents.project.downloads) {
    reporter.warning(fmt::format("{} may download {}, which no lock has", name, download));
  }
  if (const Strings errors = foreseen_errors(package, owners); !errors.empty()) {
    reporter.warning(fmt::format("{} may fail to configure, as {}\n  declared at {}\n{}", name, join(errors, ", and "),
                                 package.plan->declared_at, entries_to_try(package)));
  }
  if (!package.contents.project.read_whole) {
    reporter.warning(fmt::format(
        "the CMake files of {} take too long to read, so stax may miss its names, needs and options", name));
  }
}

}  // namespace

void warn_of_packages(std::span<const CMakePackage> packages, Reporter& reporter) {
  TargetOwners owners;
  for (const CMakePackage& package : packages) {
    if (!package.unlinkable.empty()) continue;
    for (const CMakeTarget& target : package.contents.project.targets) owners.emplace(target.name, &package);
  }
  for (const CMakePackage& package : packages) {
    if (package.unlinkable.empty() && !package.added_earlier) warn_of_package(package, owners, reporter);
  }
}

}  // namespace stax

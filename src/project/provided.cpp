#include "project/provided.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"
#include "format/description_reader.h"
#include "listfile/condition.h"
#include "project/catalogs.h"
#include "project/local_overrides.h"
#include "project/machine_library.h"

namespace stax {
namespace {

std::vector<Need> system_packages_in(const SystemNeeds& system, const std::string& owner) {
  std::vector<Need> needs = needs_in(system, owner);
  std::erase_if(needs, [](const Need& need) { return need.kind != system_package_manager(); });
  return needs;
}

std::string how_to_install(const PackagePlan& package, const ProvidedLibrary& library, Project& project) {
  Strings commands;
  for (const Need& need : system_packages_in(library.system, package.name))
    commands.push_back(join(install_command(need), " "));
  if (commands.empty()) try {
      const Catalog catalog = open_catalog(project);
      if (const Row* row = catalog.find(package.name)) commands = install_commands(*row);
    } catch (const Error&) {
      // A catalogue's fault must not hide this one.
    }
  const std::string other_name = package.overridden_to.empty()
                                     ? "give that under `aliases` in its entry"
                                     : fmt::format("write {}=NAME in STAX_PROVIDED", package.name);
  return fmt::format(
      "{}; if the machine has it under another name, {}",
      commands.empty() ? "install its development files" : fmt::format("run `{}`", join(commands, "` and `")),
      other_name);
}

void check_version(const PackagePlan& package, const MachineLibrary& found, Project& project) {
  const auto version = Version::parse(found.version);
  for (const std::string& range : found.library.ranges) {
    if (!version) {
      project.context().reporter.warning(
          fmt::format("cannot tell the version of this machine's {}, so it is taken to fit {}", package.name, range));
    } else if (!Range::parse(range).fits(*version)) {
      throw Error(ErrorKind::local_io,
                  fmt::format("this machine has {} {}, which does not fit {}\n  declared at {}", package.name,
                              found.version, range, package.declared_at),
                  "install a version that fits, and name its prefix in CMAKE_PREFIX_PATH; or take it from its source");
    }
  }
}

}  // namespace

void find_provided(Project& project, std::span<PackagePlan> packages, const SystemPolicy& policy) {
  const Context& context = project.context();
  for (PackagePlan& package : packages) {
    const ProvidedLibrary* declared = package.provided();
    if (declared == nullptr) continue;
    const auto find = [&] { return find_on_machine(package, *declared, project); };
    auto found = find();
    if (!found && policy.install) {
      require_system(system_packages_in(declared->system, package.name), policy, context.environment, context.reporter);
      found = find();
    }
    if (!found) {
      throw Error(
          ErrorKind::local_io,
          fmt::format("{} is provided, and neither pkg-config nor CMake finds it on this machine\n  declared at {}",
                      package.name, package.declared_at),
          how_to_install(package, *declared, project));
    }
    check_version(package, *found, project);
    package.version = found->version;
    package.files = std::move(found->library);
  }
}

std::vector<Override> provided_overrides(const Project& project, const Lock& lock) {
  const Context& context = project.context();
  const std::string& given = context.settings.provided;
  const std::string setting = given.empty() ? context.environment.get("STAX_PROVIDED").value_or("") : given;
  if (listfile::is_off(setting)) return {};
  const std::map<std::string, std::string> origins = fetched_origins(project, lock);
  const Location where{.file = "STAX_PROVIDED"};
  std::map<std::string, std::string> machine_names;  // by origin
  const std::string items = replace_all(replace_all(setting, ";", ","), " ", ",");
  for (const std::string_view item : split(items, ',')) {
    const auto [name, other] = split_once(item, '=');
    if (name == "ALL") {
      for (const auto& [own, origin] : origins) machine_names.emplace(origin, "");
    } else if (const auto named = origins.find(std::string(name)); named != origins.end()) {
      machine_names[named->second] = other.empty() ? "" : checked_name(std::string(other), where);
    } else if (!name.empty()) {
      Strings known;
      for (const auto& [own, origin] : origins) known.push_back(own);
      throw unknown_name("package", name, known).within("in STAX_PROVIDED");
    }
  }
  // The name that the project has for it says more than the last part of an address, as in nlohmann/json.
  for (const Entry& entry : project.workspace().manifest().entries) {
    if (const auto named = machine_names.find(origin_of(entry.source));
        named != machine_names.end() && named->second.empty())
      named->second = written_name(entry);
  }
  std::vector<Override> overrides;
  for (const auto& [origin, name] : machine_names) {
    if (origin.starts_with(kProvidedPrefix)) continue;
    const std::string own = name.empty() ? to_valid_name(origin.substr(origin.find_last_of("/:") + 1)) : name;
    overrides.push_back({.origin = origin, .replacement = ProvidedSource{own}, .where = where});
  }
  return overrides;
}

}  // namespace stax

#include "project/catalogs.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"
#include "oci/machine_config.h"
#include "project/newest_tag.h"
#include "project/signatures.h"
#include "store/gc_roots.h"
#include "system/need.h"

namespace stax {
namespace {

fs::path folder_of_catalog(const Entry& entry, Project& project) try {
  const LocalPath* local = as_local(entry.source);
  Source source = with_newest_tag(entry.source, project);
  const Package& package =
      local != nullptr ? project.source().local(project.root().folder / local->path) : project.source().fetch(source);
  if (const auto* reference = std::get_if<Reference>(&source)) verify_package(project, *reference, package);
  if (local == nullptr) set_pin(source, package.pin());
  auto plan = plan_alone(source, package, Platform::host());
  if (!plan) throw Error(ErrorKind::unusable, lock_key(source) + " is not for this platform");
  plan->overlay.subdir = entry.overlay.subdir;
  plan->overlay.extract = entry.overlay.extract;
  return materialise({&*plan, 1}, project.fetch_context()).front();
} catch (const Error& error) {
  throw error.within("for the catalogue at " + entry.where.str());
}

}  // namespace

Catalog open_catalog(Project& project) {
  const StoreLease lease(project.store());
  std::vector<Entry> entries = project.workspace().manifest().catalogs;
  std::ranges::move(read_machine_catalogs(project.context().environment), std::back_inserter(entries));
  std::vector<fs::path> folders;
  folders.reserve(entries.size());
  for (const Entry& entry : entries) folders.push_back(folder_of_catalog(entry, project));
  return Catalog(folders);
}

bool has_own_place_for_names(const Project& project) {
  if (!project.registry_prefix().empty() || project.layout()) return true;
  Reporter silent;
  const MachineConfig config = read_machine_config(project.context().environment, silent);
  const auto hub = config.hosts.find(canonical_host(Repository::parse("name").host()));
  return hub != config.hosts.end() && !hub->second.mirrors.empty();
}

std::optional<RowRequest> prefixed_request(const std::string& text) {
  if (!text.starts_with(kCatalogPrefix)) return std::nullopt;
  if (auto request = RowRequest::parse(text.substr(kCatalogPrefix.size()))) return request;
  throw Error(ErrorKind::invalid_input, fmt::format("'{}' does not name a row", text),
              "write it like catalog:NAME[FEATURE,...]@VERSION");
}

std::string argument_for(const Row& row, const Project& project) {
  return has_own_place_for_names(project) ? std::string(kCatalogPrefix) + row.name : row.name;
}

const Row* row_for(const BuildLookup& lookup, const Catalog& catalog) {
  using enum BuildLookup::Kind;
  Strings names{lookup.name};
  append(names, lookup.alternatives);
  for (std::string& name : names) {
    // A header is often named like its library, or lies in a folder that is.
    if (lookup.kind == header) name = name.substr(0, name.find_first_of("/."));
    if (const Row* row = catalog.find(name)) return row;
    if (const Row* row = lookup.kind == library ? catalog.find("lib" + name) : nullptr) return row;
  }
  return nullptr;
}

Strings install_commands(const Row& row) {
  const Value keys = row.system_key();
  const Value* system = keys.find("system");
  const Value* packages = system != nullptr ? system->find(system_package_manager()) : nullptr;
  Strings commands;
  for (const std::string& package : packages != nullptr ? packages->texts() : Strings{})
    commands.push_back(join(install_command({.kind = system_package_manager(), .name = package}), " "));
  return commands;
}

std::string how_to_get(std::span<const BuildLookup> lookups, const Catalog& catalog, const Project& project) {
  Strings arguments;
  Strings commands;
  for (const BuildLookup& lookup : lookups) {
    const Row* row = row_for(lookup, catalog);
    if (row != nullptr && row->source) add_unique(arguments, {argument_for(*row, project)});
    if (row != nullptr && !row->source) add_unique(commands, install_commands(*row));
  }
  if (!arguments.empty()) commands.insert(commands.begin(), "stax add " + join(arguments, " "));
  return commands.empty() ? "" : fmt::format("run `{}`", join(commands, "` and `"));
}

}  // namespace stax

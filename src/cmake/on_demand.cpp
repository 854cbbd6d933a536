#include "cmake/on_demand.h"

#include <algorithm>

#include "base/text.h"
#include "git/submodules.h"
#include "inspect/package_names.h"

namespace stax {
namespace {

// A package from git or an archive is in the store since it was resolved. One from a registry may not be.
PackageContents contents_at_hand(const PackagePlan& plan, Project& project) try {
  const fs::path root = root_of(plan, project.store());
  if (!plan.is_local() && !project.context().environment.inputs().is_folder(root)) return {.names = guess_names(plan)};
  return inspect_files(plan, {plan, root, project.context().inputs()}, BuildTool::own, project.store());
} catch (const Error&) {
  return {.names = guess_names(plan)};
}

Strings programs_in(const PackagePlan& plan, const PackageContents& contents) {
  Strings names;
  for (const auto& [name, path] : plan.description().tools.value_or(std::map<std::string, std::string>()))
    add_unique(names, {name, fs::path(path).filename()});
  for (const CMakeTarget& target : contents.project.targets) {
    if (target.type == CMakeTarget::Type::program)
      add_unique(names, {target.output_name.empty() ? target.name : target.output_name});
  }
  // Only its build tells the programs of a Meson or Autotools package, which are often named like it.
  if (contents.kind != PackageContents::Kind::cmake_project) add_unique(names, {plan.name});
  std::erase_if(names, [](const std::string& name) { return !is_word(name, "_.-"); });
  return names;
}

std::vector<SubmoduleDeclaration> submodules_in(const fs::path& folder, const Inputs& inputs) {
  const fs::path file = folder / ".gitmodules";
  return parse_gitmodules(decode_text(inputs.exists(file) ? inputs.read(file, kMaxMetadataBytes).value_or("") : ""));
}

// Of a relative URL, only the end is known without asking git for the project's own.
bool is_repository_of(const SubmoduleDeclaration& submodule, const Entry& entry) {
  const std::string own = to_lower(GitSource{.url = submodule.url}.origin());
  const std::string origin = to_lower(origin_of(entry.source));
  return submodule.url.starts_with("../") ? origin.ends_with(own.substr(own.rfind("../") + 2)) : origin == own;
}

}  // namespace

OnDemand plan_on_demand(Project& project, const CMakeRequest& request, const Build& build,
                        std::span<const std::pair<const Edge*, std::string>> declared, const fs::path& manifest) {
  OnDemand later{.call_arguments = {"MANIFEST", list_item(manifest)}, .is_the_only_call = request.is_on_demand};
  append(later.call_arguments, request.call_keywords);
  const Graph& graph = build.resolution.graph;
  const auto is_left_out = [&](const Edge* edge) {
    const std::string& name = graph.nodes[edge->to].name;
    return std::ranges::count(build.packages, name, &PackagePlan::name) == 0 &&
           std::ranges::count(request.added, name) == 0 && !edge->entry->implied && !edge->entry->visibility.sealed() &&
           edge->entry->is_for(request.build.platforms.target);
  };
  if (std::ranges::none_of(declared, is_left_out, &std::pair<const Edge*, std::string>::first)) return later;

  const std::vector<PackagePlan> plans =
      plan_packages(graph, select_what_exists(graph, request.build.platforms), request.build.platforms);
  const fs::path top = manifest.parent_path();
  const auto submodules =
      request.is_on_demand ? submodules_in(top, project.context().inputs()) : std::vector<SubmoduleDeclaration>();
  for (const auto& [edge, name] : declared) {
    const auto plan = std::ranges::find(plans, graph.nodes[edge->to].name, &PackagePlan::name);
    if (!is_left_out(edge) || plan == plans.end()) continue;
    // The package's own dependencies come with it, and the project may ask for one of those first.
    std::vector<PackagePlan> with_dependencies = plans;
    keep_needed(with_dependencies, {plan->name});
    std::ranges::stable_partition(with_dependencies, [&](const PackagePlan& one) { return one.name == plan->name; });
    LeftOutPackage package{.name = name, .is_in_a_group = !edge->entry->groups.empty()};
    for (const SubmoduleDeclaration& submodule : submodules) {
      if (is_repository_of(submodule, *edge->entry))
        package.submodule = plan->root_within(top / submodule.path).lexically_normal();
    }
    for (const PackagePlan& one : with_dependencies) {
      const auto is_it = [&](const auto& other) { return graph.nodes[other.first->to].name == one.name; };
      if (one.name != plan->name && std::ranges::any_of(declared, is_it)) continue;
      const PackageContents contents = contents_at_hand(one, project);
      for (const std::string& known_as : contents.names.all) add_unique(package.find_names, {to_lower(known_as)});
      add_unique(package.libraries, contents.names.libraries);
      add_unique(package.libraries, contents.names.pkg_config_modules);
      add_unique(package.programs, programs_in(one, contents));
    }
    later.packages.push_back(std::move(package));
  }
  return later;
}

void write_on_demand_answers(const OnDemand& later, CMakeScript& script) {
  for (const LeftOutPackage& package : later.packages)
    script.command("_stax_answer_on_demand", {package.name}, package.find_names);
}

void write_on_demand_watches(const OnDemand& later, CMakeScript& script) {
  Strings programs;
  for (const LeftOutPackage& package : later.packages) {
    const bool comes_with_all = later.is_the_only_call && !package.is_in_a_group;
    Strings arguments = later.call_arguments;
    if (!comes_with_all) append(arguments, {"PACKAGES", package.name});
    script.command("set_property", {"GLOBAL", "PROPERTY", "_stax_left_out_" + package.name}, arguments);
    if (comes_with_all) script.command("set_property", {"GLOBAL", "APPEND", "PROPERTY", "_stax_awaited", package.name});
    Strings libraries = package.libraries;
    add_unique(libraries, package.find_names);
    if (later.is_the_only_call)
      script.command(comes_with_all ? "_stax_await_libraries" : "_stax_await_searches", {package.name}, libraries);
    if (comes_with_all) add_unique(programs, package.programs);
    if (!package.submodule.empty())
      script.command("_stax_replace_submodule", {package.name, list_item(package.submodule)});
  }
  if (later.is_the_only_call) script.command("_stax_watch_searches", programs);
}

}  // namespace stax

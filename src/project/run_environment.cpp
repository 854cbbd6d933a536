#include "project/run_environment.h"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/temporary.h"
#include "base/text.h"
#include "format/manifest_reader.h"
#include "project/build.h"
#include "project/global.h"
#include "run/launcher.h"

namespace stax {
namespace {

// The packages of a build, and last the project itself.
class View {
 public:
  View(Project& project, Build build, const EnvironmentRequest& request = {}) : context_(project.context()) {
    CompiledBuild compiled{.roots = build.roots};
    if (request.compile)
      compiled =
          compile_build(project, build, request.platforms.target, install_folder_of(project, {}), *request.compile);
    packages_ = std::move(build.packages);
    roots_ = std::move(compiled.roots);
    search_paths_ = std::move(compiled.search_paths);
    std::erase_if(build.selection.roots, [](const Edge* edge) { return edge->entry->implied; });
    packages_.push_back({.name = "the project",  // no package can have this name
                         .digest = Digest::of(""),
                         .overlay = {.description = project.manifest().description},
                         .dependencies = dependencies_of(build.resolution.graph, build.selection.roots)});
    roots_.push_back(project.folder());
  }

  [[nodiscard]] std::size_t project() const noexcept { return packages_.size() - 1; }

  [[nodiscard]] Strings names() const {
    Strings names;
    for (std::size_t i = 0; i < project(); ++i) names.push_back(packages_[i].name);
    return names;
  }

  [[nodiscard]] Strings names_in_view() const {
    Strings names;
    for (const std::size_t i : visible_from(packages_, project(), Side::own)) names.push_back(packages_[i].name);
    names.pop_back();
    return names;
  }

  // Of two builds it takes the host's, which is the later one.
  [[nodiscard]] std::optional<std::size_t> find(const std::string& name_or_key) const {
    for (std::size_t i = project(); i-- > 0;) {
      if (packages_[i].name == name_or_key || packages_[i].key == name_or_key) return i;
    }
    return std::nullopt;
  }

  [[nodiscard]] std::size_t first_dependency() const {
    return find(packages_.back().dependencies.at(0).name).value_or(project());
  }

  [[nodiscard]] std::vector<Assignment> environment(std::size_t subject, Side side, const Strings& hidden = {}) const {
    std::vector<std::size_t> visible = visible_from(packages_, subject, side);
    std::erase_if(visible, [&](std::size_t i) { return std::ranges::count(hidden, packages_[i].name) > 0; });
    std::map<std::size_t, Strings> tool_folders;
    for (const std::size_t i : visible) {
      if (packages_[i].description().tools) tool_folders[i] = {write_launchers(packages_[i])};
    }
    const auto own = side == Side::own ? std::optional(subject) : std::nullopt;
    const Composition composition = compose_environment(packages_, visible, own, tool_folders);
    for (const std::string& warning : composition.warnings) context_.reporter.warning(warning);
    std::vector<Assignment> assignments = search_paths_;
    std::ranges::move(with_roots(composition, roots_), std::back_inserter(assignments));
    return assignments;
  }

 private:
  // The folder is named by its content, so no run changes what another has on its PATH.
  [[nodiscard]] fs::path write_launchers(const PackagePlan& package) const {
    std::map<std::string, std::string> scripts;
    std::string all;
    for (const auto& [tool, path] : package.description().tools.value_or(std::map<std::string, std::string>())) {
      scripts[tool] = launcher_script(package, tool, packages_, roots_);
      all += tool + '\0' + scripts[tool] + '\0';
    }
    fs::path folder = store_folder(context_.environment) / "launchers" / Digest::of(all).hex().substr(0, 32);
    for (const auto& [tool, script] : scripts) update_file(folder / program_file(tool), script, 0777);
    return folder;
  }

  const Context& context_;
  std::vector<PackagePlan> packages_;
  std::vector<fs::path> roots_;
  std::vector<Assignment> search_paths_;
};

BuildRequest build_request_for(const EnvironmentRequest& request) {
  return {.lock = request.lock, .platforms = request.platforms, .groups = request.groups, .spares_other_build = true};
}

View project_view(const Context& context, const fs::path& manifest, const EnvironmentRequest& request) {
  Project project(context, manifest);
  return {project, build_project(project, build_request_for(request)), request};
}

std::optional<View> global_view(const Context& context) {
  if (!user_folder(UserFolder::data, context.environment)) return std::nullopt;
  const fs::path manifest = global_manifest(context.environment);
  if (!fs::exists(manifest)) return std::nullopt;
  Project project(context, manifest);
  return View(project, prepare_build(project, {.lock = {.frozen = false}}));
}

// A project in memory that needs just this. Of a project around it, it takes only where packages come from.
View view_of_reference(const Context& context, const std::optional<fs::path>& around,
                       const EnvironmentRequest& request) {
  const std::string& reference = request.package;
  nlohmann::json keys{{"packages", {is_path(reference) ? fs::absolute(typed_path(reference)).string() : reference}},
                      {"policy", {{"floating", "allow"}}}};
  fs::path layout;
  if (around) {
    const Package package = root_from(*around);
    const Workspace workspace = Workspace::around(package);
    const std::string& own = package.manifest().registry;
    if (const std::string& registry = own.empty() ? workspace.manifest().registry : own; !registry.empty()) {
      keys["registry"] = registry;
    }
    layout = workspace.manifest().layout;
  }
  create_folders(store_folder(context.environment));
  const fs::path folder = fs::canonical(store_folder(context.environment));
  Manifest manifest = parse_manifest(keys.dump(), folder / "--package");
  manifest.layout = layout;
  Project project(context, Package{.folder = folder, .variants = {{.manifest = std::move(manifest)}}});
  return {project, prepare_build(project, {.lock = {.frozen = false}, .platforms = request.platforms}), request};
}

std::vector<Assignment> of_project(const View& view, const std::optional<View>& global) {
  std::vector<Assignment> assignments;
  if (global) assignments = global->environment(global->project(), Side::own, view.names_in_view());
  std::ranges::move(view.environment(view.project(), Side::own), std::back_inserter(assignments));
  return assignments;
}

bool is_reference(std::string_view text) {
  return is_path(text) || text.find_first_of("/:@") != std::string_view::npos;
}

std::vector<Assignment> of_package(const Context& context, const std::optional<fs::path>& manifest,
                                   const EnvironmentRequest& request) {
  const Side side = request.self ? Side::own : Side::consumers;
  Strings known;
  if (manifest) {
    const View view = project_view(context, *manifest, request);
    if (const auto found = view.find(request.package)) return view.environment(*found, side);
    known = view.names();
  }
  if (is_reference(request.package)) {
    const View view = view_of_reference(context, manifest, request);
    return view.environment(view.first_dependency(), side);
  }
  if (const auto global = global_view(context)) {
    if (const auto found = global->find(request.package)) return global->environment(*found, side);
    std::ranges::copy(global->names(), std::back_inserter(known));
  }
  throw unknown_name("package", request.package, known);
}

}  // namespace

std::vector<Assignment> environment_for(const Context& context, const std::optional<fs::path>& manifest,
                                        const EnvironmentRequest& request) {
  if (!request.package.empty()) return of_package(context, manifest, request);
  const std::optional<View> global = request.over_global ? global_view(context) : std::nullopt;
  if (global && !manifest) return global->environment(global->project(), Side::own);

  return of_project(project_view(context, manifest ? *manifest : require_manifest("."), request), global);
}

std::vector<MemberEnvironment> environments_of_members(const Context& context, const fs::path& manifest,
                                                       const EnvironmentRequest& request) {
  Project project(context, manifest);
  project.workspace().require_declared();
  const std::optional<View> global = request.over_global ? global_view(context) : std::nullopt;
  std::vector<MemberEnvironment> environments;
  build_members(project, build_request_for(request), [&](const Member& member, Build build) {
    environments.push_back({.name = member.name,
                            .folder = member.package.folder,
                            .assignments = of_project(View(project, std::move(build), request), global)});
  });
  return environments;
}

}  // namespace stax

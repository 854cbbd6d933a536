#include "cmake/generate.h"

#include <fmt/core.h>

#include <algorithm>
#include <mutex>

#include "base/os.h"
#include "base/temporary.h"
#include "cmake/call.h"
#include "cmake/record.h"
#include "cmake/subproject.h"
#include "format/manifest_reader.h"
#include "project/recovery.h"
#include "project/store_use.h"
#include "project/system_needs.h"
#include "store/gc_roots.h"
#include "usage/pkg_config_file.h"

namespace stax {
namespace {

fs::path root_manifest_for(const CMakeRequest& request, const fs::path& manifest, const Inputs& inputs) {
  if (!request.root.empty()) return request.root;
  // A subproject may call before the top folder does.
  if (inputs.real_path(request.top) == fs::current_path()) return manifest;
  return manifest_in(request.top, inputs).value_or(manifest);
}

// Members are the top folder's to add, so the root's call takes only those that its manifest declares. GROUPS adds to
// PACKAGES.
BuildRequest without_implied_members(BuildRequest request, const Graph& graph) {
  const auto is_implied = [](const Edge& edge) { return edge.entry->implied; };
  if (!request.only && std::ranges::none_of(graph.roots, is_implied)) return request;
  const bool names_packages = request.only.has_value();
  Strings names = request.only.value_or(Strings{});
  for (const Edge& edge : graph.roots) {
    if (!is_implied(edge) && request.groups.takes(*edge.entry) && !(names_packages && edge.entry->groups.empty()))
      names.push_back(graph.nodes[edge.to].name);
  }
  request.only = std::move(names);
  return request;
}

// As they will be when a pending lock has taken the place of the project's.
std::vector<Input> inputs_once_locked(const InputRecord& record, const CMakeRequest& request,
                                      const fs::path& lock_file) {
  std::vector<Input> inputs = record.inputs();
  for (Input& input : inputs) {
    if (input.subject == pending_lock(request.out)) input.subject = lock_file;
  }
  return inputs;
}

void write_files(Project& project, const CMakeRequest& request, const Resolution& resolution, const Build& build,
                 std::vector<Dependency> own_names, OnDemand later, const InputRecord& record) {
  check_system(project, build.packages);
  const CompiledPackages compiled = compile_for_call(project, request, build);
  CMakeCall call = plan_call(project, request, build, compiled, std::move(own_names));
  const Inputs& machine = project.context().environment.inputs();
  call.lock_file = project.lock_file();
  call.later = std::move(later);
  const Inputs inputs = project.context().inputs();
  if (request.manifest.empty() && !lies_in(inputs.real_path(request.top), project.root().folder))
    call.library_that_calls =
        project.manifest().name.empty() ? to_valid_name(project.folder().filename().string()) : project.manifest().name;
  call.inputs = inputs_once_locked(record, request, call.lock_file);
  if (resolution.lock_is_due) call.inputs.push_back({.kind = Input::Kind::content, .subject = resolution.lock_file});
  GeneratedFiles files = cmake_files(call);
  lead_out_of_sysroot(files, project.context().environment);
  // Git looks no further, so a package's `git describe` does not find the project's repository.
  if (call.loads_packages()) files[request.out.parent_path() / "packages/.git"] = "gitdir: /nonexistent\n";
  keep_for(request.out, project.store(), resolution.graph, build.packages, compiled.results());
  compiled.link_sources(request.out.parent_path().parent_path() / kSourceLinks, project.store());
  if (resolution.lock_is_due && call.loads_packages()) {
    replace_file(pending_lock(request.out), resolution.lock().str());
  } else {
    resolution.save_lock();
  }

  // What this run has written counts too, so that it is written again if it is lost.
  machine.note_content(root_file(project.store(), request.out));
  update_files(files);
  for (const auto& [path, content] : files) machine.note_stamp(path);
}

// Does all that the call asks. Returns where the lock belongs.
fs::path generate(Context context, const CMakeRequest& request, InputRecord& record) {
  context.environment.record_into(record);
  context.settings.build_cache = request.build_cache;
  context.settings.build_cache_push = request.build_cache_push;
  context.settings.provided = request.provided;
  context.settings.prefixes = request.prefixes;
  const Inputs inputs = context.inputs();
  // CMake watches the file that it runs, but that may be a script that leads here.
  if (const auto self = executable_path()) context.environment.inputs().note_stamp(*self);

  if (request.is_on_demand && !nearest_manifest(".", inputs)) {
    throw Error(ErrorKind::invalid_input,
                fmt::format("there is no stax.yaml in {} or in a folder above it", request.top.string()),
                "make one from the project's files, with `stax import`");
  }
  const fs::path manifest = request.manifest.empty() ? require_manifest(".", inputs) : request.manifest;
  Project project(context, root_manifest_for(request, manifest, inputs));
  const FileLock one_at_a_time = lock_project(project.root().folder);
  const StoreLease lease(project.store());
  Build build{.resolution = resolve_project(project, request.build.lock)};
  build.resolution.report_forced_moves(context.reporter);
  if (const fs::path real = inputs.real_path(manifest); real != project.manifest().file) {
    const Subproject subproject(project, build.resolution, real, request.build);
    write_files(project, request, build.resolution, subproject.build(), subproject.dependencies(),
                plan_on_demand(project, request, subproject.build(), subproject.declared(), real), record);
  } else {
    const Graph& graph = build.resolution.graph;
    check_groups(graph, request.build.groups);
    plan_build_with_needs(build, project, without_implied_members(request.build, graph));
    std::vector<std::pair<const Edge*, std::string>> declared;
    for (const Edge& edge : graph.roots) declared.emplace_back(&edge, graph.nodes[edge.to].name);
    write_files(project, request, build.resolution, build, {}, plan_on_demand(project, request, build, declared, real),
                record);
  }
  return project.lock_file();
}

class WarningLog final : public Reporter {
 public:
  void warning(std::string_view message) override {
    const std::scoped_lock lock(mutex_);
    warnings_.emplace_back(message);
  }

  [[nodiscard]] const Strings& warnings() const noexcept { return warnings_; }

 private:
  std::mutex mutex_;
  Strings warnings_;
};

// Does now what the next configure would do, from the lock and the store alone. That shows that no registry has a say,
// and which warnings are to be repeated. The first run may have changed its own inputs, so it is this one's that count.
void write_record(const Context& context, CMakeRequest request, const fs::path& lock_file) {
  WarningLog log;
  InputRecord record;
  request.build.lock.frozen = true;
  request.build.lock.local_overrides = LocalOverrides::unless_in_ci;
  request.may_compile = false;
  if (fs::exists(pending_lock(request.out))) request.build.lock.file = pending_lock(request.out);
  try {
    generate({.environment = context.environment, .reporter = log, .settings = {.no_layout = true, .offline = true}},
             request, record);
  } catch (const Error& error) {
    record.mark_volatile(error.what());
  }
  if (const std::string reason = record.why_volatile(); !reason.empty()) {
    return context.reporter.detail("the next configure has to ask again: " + reason);
  }
  update_file(request.out / "record.cmake",
              cmake_record(inputs_once_locked(record, request, lock_file), log.warnings()));
}

}  // namespace

void generate_for_cmake(const Context& context, const CMakeRequest& request) {
  InputRecord record;
  remove_tree(pending_lock(request.out));
  const fs::path lock_file = generate(context, request, record);
  if (!request.build.lock.refreshes()) write_record(context, request, lock_file);
}

void save_pending_lock(const fs::path& pending, const fs::path& lock_file) {
  const FileLock one_at_a_time = lock_project(lock_file.parent_path());
  const auto text = read_file(pending);
  if (text && text != read_file(lock_file)) replace_file(lock_file, *text);
  remove_tree(pending);
}

}  // namespace stax

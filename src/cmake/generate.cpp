#include "cmake/generate.h"

#include <fmt/core.h>

#include <algorithm>
#include <mutex>

#include "base/temporary.h"
#include "cmake/call.h"
#include "cmake/facts.h"
#include "cmake/subproject.h"
#include "format/manifest_reader.h"
#include "project/recovery.h"
#include "project/store_use.h"
#include "store/gc_roots.h"

namespace stax {
namespace {

fs::path root_manifest_for(const CMakeRequest& request) {
  if (!request.root.empty()) return request.root;
  // A subproject may call before the top folder does.
  if (fs::equivalent(request.top, ".")) return request.manifest;
  return manifest_in(request.top).value_or(request.manifest);
}

// Members are the top folder's to add, so the root's call takes only those that its manifest declares.
BuildRequest without_implied_members(BuildRequest request, const Graph& graph) {
  const auto is_implied = [](const Edge& edge) { return edge.entry->implied; };
  if (request.only || std::ranges::none_of(graph.roots, is_implied)) return request;
  request.only.emplace();
  for (const Edge& edge : graph.roots) {
    if (!is_implied(edge)) request.only->push_back(graph.nodes[edge.to].name);
  }
  return request;
}

std::optional<CMakeFacts> write_answer(Project& project, const CMakeRequest& request, const Resolution& resolution,
                                       const Build& build, std::vector<Dependency> own_names) {
  const CMakeCall call = plan_call(project, request, build, std::move(own_names));
  const GeneratedFiles files = cmake_files(call);
  keep_for(request.out, project.store(), resolution.graph, build.packages);
  resolution.save_lock();
  for (const auto& [path, content] : files) update_file(path, content, content.starts_with("#!") ? 0777 : 0666);
  return facts_behind_call(request, project, build, call, files);
}

// Does all that the call asks, and returns what that depended on.
std::optional<CMakeFacts> answer(const Context& context, const CMakeRequest& request) {
  Project project(context, root_manifest_for(request));
  const FileLock one_at_a_time = lock_project(project.root().folder);
  const StoreLease lease(project.store());
  Build build{.resolution = resolve_project(project, request.build.lock)};
  if (const fs::path manifest = fs::weakly_canonical(request.manifest); manifest != project.manifest().file) {
    const Subproject subproject(project, build.resolution, manifest, request.build);
    return write_answer(project, request, build.resolution, subproject.build(), subproject.dependencies());
  }
  plan_build(build, project, without_implied_members(request.build, build.resolution.graph));
  return write_answer(project, request, build.resolution, build, {});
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

// Tries out the next configure: answers once more, from the lock and the store alone. That shows that no registry has
// a say, that the facts were not noted after an edit which the answer missed, and which warnings are to be repeated.
std::optional<std::string> record_of(const CMakeFacts& facts, const Context& context, CMakeRequest request) {
  WarningLog log;
  request.build.lock.frozen = true;
  try {
    if (answer(context.dry_run(log), request) == facts) return cmake_record(facts, log.warnings());
  } catch (const Error& error) {
    context.reporter.detail(fmt::format("the next configure has to ask again: {}", error.what()));
  }
  return std::nullopt;
}

}  // namespace

void generate_for_cmake(const Context& context, const CMakeRequest& request) {
  const std::optional<CMakeFacts> facts = answer(context, request);
  if (!facts || request.build.lock.refreshes()) return;
  if (const auto record = record_of(*facts, context, request)) update_file(request.out / "record.cmake", *record);
}

}  // namespace stax

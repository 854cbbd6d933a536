#include "cmake/facts.h"

#include <algorithm>
#include <iterator>

#include "base/disk.h"
#include "base/glob.h"
#include "cmake/observer.h"
#include "fetch/materialise.h"
#include "format/manifest_reader.h"
#include "oci/machine_config.h"
#include "project/system_needs.h"
#include "store/gc_roots.h"

namespace stax {
namespace {

// Credentials and proxies are not among them: an answer is recorded only if it can be given without a network.
void observe_machine(const Environment& environment, Observer& observer) {
  for (const char* name : {"CI", "HOME", "STAX_CACHE_DIR", "STAX_CONFIG", "STAX_LAYOUT", "STAX_NO_SYSTEM_CHECK",
                           "XDG_CACHE_HOME", "XDG_CONFIG_HOME"}) {
    observer.variable(name);
  }
  if (const auto named = environment.get("STAX_CONFIG")) {
    observer.content(fs::absolute(*named));
  } else if (const auto home = config_home(environment)) {
    observer.content(fs::absolute(*home) / "stax/config.yaml");
  }
  observer.content(kBootIdFile);  // after a power cut, the store needs a look
  // CMake watches the file that it runs, but that may be a script that leads here.
  std::error_code unknown;
  if (const fs::path self = fs::canonical("/proc/self/exe", unknown); !unknown) observer.stamp(self);
}

// False if a need takes more than a look at PATH.
bool observe_system(const Project& project, std::span<const PackagePlan> packages, Observer& observer) {
  if (is_system_check_off(project.context())) return true;
  std::vector<Need> needs = needs_of(project, packages);
  std::ranges::move(target_needs_of(packages), std::back_inserter(needs));
  if (std::ranges::any_of(needs, [](const Need& need) { return need.kind != "binaries" || need.range; })) return false;
  for (const Need& need : needs) observer.program(need.name);
  return true;
}

// Follows the declarations and not the graph, which in a member leaves out what only the others need.
class DeclarationWalk {
 public:
  DeclarationWalk(Project& project, Observer& observer) : project_(project), observer_(observer) {}

  void observe(const CMakeRequest& request) {
    const fs::path file = fs::absolute(request.manifest);
    observer_.route(file);
    observer_.content(file);
    observer_.route(request.top);
    if (!request.root.empty()) observer_.route(request.root);
    observer_.content(project_.manifest().file);
    observer_.content(project_.lock_file());
    for (const fs::path& folder : {fs::current_path(), request.top, project_.folder()}) manifests_from(folder);

    const Package& root = project_.root();
    package(root);
    for (const Override& rule : project_.workspace().manifest().overrides) follow(rule.replacement, root.folder);
    for (const WorkspaceGlob& glob : project_.workspace().manifest().workspace) {
      observer_.glob(root.folder, glob.pattern);
      // One of them may belong to a workspace further in.
      for (const std::string& path : expand_glob(root.folder, glob.pattern)) manifests_from(root.folder / path);
    }
    if (fs::weakly_canonical(file) != project_.manifest().file) {
      const Package subproject = root_from(file);
      observer_.content(subproject.folder / "stax.lock");
      package(subproject);
    }
  }

 private:
  void manifests_in(const fs::path& folder) {
    for (const char* name : kManifestNames) observer_.content(folder / name);
  }

  // A manifest further up may become the nearest, or claim the folder as a member.
  void manifests_from(fs::path folder) {
    for (; searched_.insert(folder).second; folder = folder.parent_path()) manifests_in(folder);
  }

  void package(const Package& local) {
    for (const Entry& entry : local.manifest().entries) {
      for (const Patch& patch : entry.overlay.patches) observer_.content(patch.file);
      follow(entry.source, local.folder);
    }
  }

  void follow(const Source& source, const fs::path& base) {
    const auto* local = std::get_if<LocalPath>(&source);
    if (local == nullptr) return;
    const fs::path folder = base / local->path;
    observer_.route(folder);
    if (!fs::is_directory(folder)) return;
    const Package& found = project_.source().local(folder);
    if (!followed_.insert(found.folder).second) return;
    manifests_in(found.folder);
    package(found);
  }

  Project& project_;
  Observer& observer_;
  std::set<fs::path> searched_;
  std::set<fs::path> followed_;
};

void observe_description(const Description& description, const fs::path& root, Observer& observer) {
  if (description.tools) {
    for (const auto& [name, path] : *description.tools) observer.entry(root / path);
  }
  if (!description.targets) return;
  for (const auto& [name, target] : *description.targets) {
    if (!target.library.empty()) observer.entry(root / target.library);
    for (const Strings* patterns : {&target.shared.includes, &target.own.includes, &target.sources}) {
      for (const std::string& pattern : *patterns) observer.glob(root, pattern);
    }
  }
}

// Wherever plan/conventions.cpp looks.
void observe_conventions(const CMakePackage& package, Observer& observer) {
  constexpr int kDeepestConfig = 3;  // lib/<multiarch>/cmake/<name>
  for (const fs::path& prefix : {package.root, package.root / "usr", package.root / "usr/local"}) {
    if (observer.entry(prefix) != fs::file_type::directory) continue;
    observer.listing(prefix / "include");
    for (const char* folder : {"lib", "lib64", "share"}) observer.listing(prefix / folder, kDeepestConfig);
    for (const char* pattern : {"lib/lib*", "lib/*-linux-*/lib*", "lib64/lib*", "lib64/*-linux-*/lib*"}) {
      observer.glob(prefix, pattern);
    }
  }
  if (observer.entry(package.root / "CMakeLists.txt") != fs::file_type::regular) {
    for (const fs::path& folder : {package.root, package.root / "cmake", package.root / "CMake"}) {
      observer.listing(folder);
    }
  }
  for (const CMakeConfig& config : package.contents.configs) {
    const fs::path folder = (package.root / config.file).parent_path();
    for (const std::string& name : expand_glob(folder, "*.cmake")) observer.content(folder / name);
  }
}

void observe_files(const CMakePackage& package, const Store& store, Observer& observer) {
  const PackagePlan& plan = *package.plan;
  if (plan.is_used_in_place()) {
    observer.route(package.root);
    observe_description(plan.description(), package.root, observer);
    if (!plan.description().targets || plan.cmake().native) observe_conventions(package, observer);
    return;
  }
  // What is in the store never changes, but it may go.
  observer.entry(tree_of(plan, store));
  observer.entry(package.root);
  if (!plan.folder.empty()) observer.tree(plan.folder);
}

}  // namespace

std::optional<CMakeFacts> facts_behind_call(const CMakeRequest& request, Project& project, const Build& build,
                                            const CMakeCall& call, const GeneratedFiles& files) try {
  Observer observer(project.context().environment);
  if (!observe_system(project, build.packages, observer)) return std::nullopt;
  observe_machine(project.context().environment, observer);
  DeclarationWalk(project, observer).observe(request);
  for (const CMakePackage& package : call.packages) observe_files(package, project.store(), observer);
  observer.content(root_file(project.store(), request.out));
  for (const auto& [path, content] : files) observer.stamp(path);
  return std::move(observer).facts();
} catch (const Error&) {
  return std::nullopt;
} catch (const fs::filesystem_error&) {
  return std::nullopt;
}

}  // namespace stax

#pragma once

#include <memory>
#include <mutex>
#include <optional>

#include "base/environment.h"
#include "base/reporter.h"
#include "fetch/materialise.h"
#include "fetch/package_loader.h"
#include "project/workspace.h"
#include "trust/verifier.h"

namespace stax {

// What one run may touch. What is not set here comes from the environment, and then from the manifest.
struct Settings {
  std::optional<fs::path> layout;
  bool no_layout = false;
  bool offline = false;
  std::size_t jobs = 16;  // packages fetched at once
  std::optional<std::size_t> compile_jobs;
  std::string build_cache;       // as STAX_BUILD_CACHE
  std::string build_cache_push;  // as STAX_BUILD_CACHE_PUSH
  std::string provided;          // as STAX_PROVIDED
  Strings prefixes;              // where a provided library may lie, before those of the environment
};

// What every operation is given.
struct Context {
  Environment environment;
  Reporter& reporter;
  Settings settings;

  // For the files of the project and of its local packages.
  [[nodiscard]] Inputs inputs() const { return environment.inputs().of(Input::Scope::project); }
};

// STAX_CACHE_DIR, else the user's cache folder.
[[nodiscard]] fs::path store_folder(const Environment& environment);
// The manifest in this folder, or in the nearest parent that has one.
[[nodiscard]] std::optional<fs::path> nearest_manifest(const fs::path& folder, const Inputs& inputs = {});
[[nodiscard]] fs::path require_manifest(const fs::path& folder, const Inputs& inputs = {});
// The package that a manifest file of any name describes.
[[nodiscard]] Package root_from(const fs::path& manifest, const Inputs& inputs = {});
// For commands that also work outside a project: the package of the nearest manifest, else an empty one.
[[nodiscard]] Package nearest_package(const fs::path& folder);

// A package in its workspace, joined to the store and to the registries that its dependencies come from.
class Project {
 public:
  Project(const Context& context, Package package);
  // From a manifest file of any name.
  Project(const Context& context, const fs::path& manifest);

  [[nodiscard]] const Context& context() const noexcept { return context_; }
  // Of the package that commands act on, which may be a member.
  [[nodiscard]] const Manifest& manifest() const noexcept { return focus_.manifest(); }
  [[nodiscard]] const fs::path& folder() const noexcept { return focus_.folder; }
  // For a reference that names no host: the package's own `registry`, else its workspace's.
  [[nodiscard]] const std::string& registry_prefix() const noexcept {
    return manifest().registry.empty() ? workspace_.manifest().registry : manifest().registry;
  }
  [[nodiscard]] bool is_member() const { return folder() != root().folder; }
  void focus_on(const std::string& member) { focus_ = workspace_.member(member).package; }

  [[nodiscard]] const Workspace& workspace() const noexcept { return workspace_; }
  // What is resolved and locked: the whole workspace.
  [[nodiscard]] const Package& root() const noexcept { return workspace_.root(); }
  [[nodiscard]] fs::path lock_file() const { return root().folder / "stax.lock"; }
  [[nodiscard]] const std::optional<fs::path>& layout() const noexcept { return layout_; }

  [[nodiscard]] const Store& store() const noexcept { return store_; }
  [[nodiscard]] Registry& registry() noexcept { return *registry_; }
  [[nodiscard]] GitClient& git() noexcept { return git_; }
  [[nodiscard]] ArchiveClient& archives() noexcept { return archives_; }
  [[nodiscard]] PackageLoader& source() noexcept { return loader_; }
  // Null if there is none. Any thread may call it.
  [[nodiscard]] CacheRepository* build_cache();
  [[nodiscard]] Verifier& verifier() noexcept { return verifier_; }
  [[nodiscard]] FetchContext fetch_context() noexcept {
    return {.registry = *registry_,
            .git = git_,
            .archives = archives_,
            .verifier = verifier_,
            .store = store_,
            .environment = context_.environment,
            .reporter = context_.reporter,
            .jobs = context_.settings.jobs,
            .inputs = context_.inputs()};
  }

 private:
  const Context& context_;
  Package focus_;
  Workspace workspace_;
  std::optional<fs::path> layout_;
  Store store_;
  std::unique_ptr<Registry> registry_;
  std::mutex mutex_;
  std::optional<std::unique_ptr<CacheRepository>> build_cache_;
  GitClient git_;
  ArchiveClient archives_;
  PackageLoader loader_;
  Verifier verifier_;
};

}  // namespace stax

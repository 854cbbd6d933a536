#include "edit/edit.h"

#include <fmt/core.h>

#include <algorithm>
#include <memory>
#include <mutex>
#include <set>

#include "base/temporary.h"
#include "buildfiles/variant.h"
#include "compile/compile_plan.h"
#include "edit/draft.h"
#include "format/yaml.h"
#include "inspect/target_names.h"
#include "project/global.h"
#include "project/global_build.h"
#include "project/provided.h"
#include "project/recovery.h"

namespace stax {
namespace {

// An edit resolves twice, and should warn once.
class WarnOnce final : public Reporter {
 public:
  explicit WarnOnce(Reporter& reporter) : reporter_(reporter) {}

  void warning(std::string_view message) override {
    const std::scoped_lock lock(mutex_);
    if (said_.emplace(message).second) reporter_.warning(message);
  }
  void status(std::string_view message) override { reporter_.status(message); }
  void detail(std::string_view message) override { reporter_.detail(message); }
  void compiling(std::span<const RunningBuild> builds, std::size_t waiting) override {
    reporter_.compiling(builds, waiting);
  }
  void progress(std::string_view name, std::uint64_t done, std::uint64_t total) override {
    reporter_.progress(name, done, total);
  }

 private:
  Reporter& reporter_;
  std::mutex mutex_;
  std::set<std::string> said_;
};

// A project as an edit leaves it, before that is saved.
struct EditedProject {
  EditedProject(const Context& context, const std::string& before, const fs::path& file, const Edit& edit) {
    Project unedited(context, package_from(before, file));
    ManifestEditor editor(before, file.string());
    edit(editor, unedited);
    bytes = editor.bytes();
    const Package package = package_from(bytes, file);
    project = std::make_unique<Project>(context, package);
    if (project->is_member()) project->source().substitute(package);
    project->source().take_archives_of(unedited.source());
  }

  std::string bytes;
  std::unique_ptr<Project> project;
};

// The manifest cannot be locked, as it is replaced, and the build locks its folder.
FileLock lock_edits(const Context& context) {
  const fs::path store = store_folder(context.environment);
  create_folders(store);
  return FileLock(store / "edit.lock");
}

Context context_of_edit(const Context& context, Reporter& reporter) {
  Context editing{.environment = context.environment, .reporter = reporter, .settings = context.settings};
  editing.settings.provided = "OFF";  // An edit is about the lock, which that setting would leave alone.
  return editing;
}

void require_unchanged(const fs::path& file, const std::optional<std::string>& before) {
  if (read_file(file) != before)
    throw Error(ErrorKind::local_io, fmt::format("{} was changed meanwhile", file.string()), "run the command again");
}

// The manifest goes first: if the run is killed after that, the next build completes it.
Build save_and_build(Project& project, const BuildRequest& request, bool global, const fs::path& file,
                     const std::string& bytes) {
  FileCheckpoint manifest(file);
  FileCheckpoint lock(project.lock_file());
  if (bytes != read_file(file).value_or("")) replace_file(file, bytes);
  try {
    return global ? build_global(project, request) : build_project(project, request);
  } catch (...) {
    manifest.restore();
    lock.restore();
    throw;
  }
}

// The entry may be meant for other machines, so the edit stands.
bool is_on_machine(PackagePlan package, Project& project) try {
  find_provided(project, {&package, 1});
  return true;
} catch (const Error& error) {
  project.context().reporter.warning(error.what());
  return false;
}

}  // namespace

std::optional<std::string> target_to_link(Project& project, const Build& build, const std::string& name) {
  const auto package = std::ranges::find(build.packages, name, &PackagePlan::name);
  if (package != build.packages.end() && package->provided() != nullptr) {
    if (!is_on_machine(*package, project)) return std::nullopt;
  } else if (package != build.packages.end()) {
    try {
      const fs::path& root = build.roots.at(static_cast<std::size_t>(package - build.packages.begin()));
      const PackageFiles files(*package, root, project.context().inputs());
      const bool is_compiled = is_cached(*package, project.root().manifest().policy.build);
      const PackageContents contents =
          inspect_files(*package, files, is_compiled ? BuildTool::own : BuildTool::cmake, project.store());
      if (!contents.unbuilt.empty()) {
        project.context().reporter.warning(contents.unbuilt);
        return std::nullopt;
      }
      return name_to_link(*package, files, contents,
                          preferred_linkage(*package, variant_of(*package, project.manifest().policy.variant)));
    } catch (const Error&) {
      // The edit is done, and it is for the configure to say what is wrong with the package's files.
    }
  }
  return fmt::format("{0}::{0}", name);
}

std::vector<LockChange> edit_project(const Context& context, bool global, const Edit& edit,
                                     const EditOptions& options) {
  const fs::path file = fs::weakly_canonical(global ? global_manifest(context.environment) : require_manifest("."));
  const FileLock one_at_a_time = lock_edits(context);

  WarnOnce reporter(context.reporter);
  const Context editing = context_of_edit(context, reporter);
  const auto before = read_file(file, kMaxYamlBytes);
  const EditedProject edited(editing, before.value_or(""), file, edit);
  Project& project = *edited.project;
  if (!options.dry_run) create_folders(file.parent_path());

  BuildRequest request{
      .lock = options.lock, .groups = {.names = options.groups}, .finds_provided = false, .dry_run = options.dry_run};
  request.lock.frozen = false;
  const Build trial = prepare_build(project, request);
  if (global && !options.dry_run) check_global(trial, context.environment);
  if (options.before_saving) options.before_saving(project, trial);
  if (options.dry_run) return trial.resolution.changes;
  require_unchanged(file, before);
  const Build build = save_and_build(project, request, global, file, edited.bytes);
  if (options.after_saving) options.after_saving(project, build);
  return build.resolution.changes;
}

std::string initial_manifest(const fs::path& folder) {
  return fmt::format("name: \"{}\"\npolicy: {{build: cached}}\npackages:\n", to_valid_name(folder.filename().string()));
}

void edit_and_lock(const Context& context, const fs::path& manifest, bool dry_run, const Edit& edit) {
  const fs::path file = fs::weakly_canonical(manifest);
  const FileLock one_at_a_time = lock_edits(context);
  WarnOnce reporter(context.reporter);
  const Context editing = context_of_edit(context, reporter);
  const auto before = read_file(file, kMaxYamlBytes);
  const EditedProject edited(editing, before.value_or(initial_manifest(file.parent_path())), file, edit);
  Project& project = *edited.project;
  const Build build = prepare_build(project, {.lock = {.frozen = false}, .finds_provided = false, .dry_run = true});
  if (dry_run) return;

  const FileLock no_build_meanwhile = lock_project(project.root().folder);
  require_unchanged(file, before);
  FileCheckpoint checkpoint(file);
  if (edited.bytes != before) replace_file(file, edited.bytes);
  try {
    build.resolution.save_lock();
  } catch (...) {
    checkpoint.restore();
    throw;
  }
}

}  // namespace stax

#include <fmt/core.h>

#include "audit/update_summary.h"
#include "base/temporary.h"
#include "commands.h"
#include "edit/draft.h"
#include "edit_flags.h"
#include "store/gc_roots.h"

namespace stax::tool {
namespace {

struct UpdateArguments {
  Strings names;
  bool bump = false;
  bool global = false;
  bool dry_run = false;
  std::optional<std::string> summary;
  std::optional<fs::path> database;

  [[nodiscard]] bool prints_summary() const { return summary == "-"; }
};

void check_summary_flags(const UpdateArguments& arguments, const Invocation& invocation) {
  if (arguments.database && !arguments.summary)
    throw Error(ErrorKind::invalid_input, "--db is only for the summary", "add --summary FILE");
  if (arguments.prints_summary() && invocation.json)
    throw Error(ErrorKind::invalid_input, "--summary - and --json would both be printed",
                "name a file for the summary");
}

std::string summary_of_update(Project& project, const Resolution& resolution, const std::optional<fs::path>& database) {
  const StoreLease lease(project.store());
  Reporter& reporter = project.context().reporter;
  const std::vector<PackageChange> changes =
      package_changes(lock_so_far(project), resolution.lock(), resolution.graph, project.source(), reporter);
  return update_summary(changes, database, project.source(), reporter);
}

// A rename puts the summary there, which would replace a device as well.
fs::path place_for_summary(const std::string& typed, const Project& project) {
  const auto refuse = [&](std::string_view reason) {
    return Error(ErrorKind::invalid_input, fmt::format("the summary cannot go to '{}', {}", typed, reason),
                 "name another file, or - to print it");
  };
  if (typed.empty() || (fs::exists(typed) && !fs::is_regular_file(typed))) throw refuse("which is not a file");
  fs::path file = fs::weakly_canonical(fs::absolute(typed));
  if (!fs::is_directory(file.parent_path())) throw refuse("whose folder does not exist");
  for (const fs::path& own : {project.lock_file(), project.manifest().file, project.root().manifest().file}) {
    if (file == fs::weakly_canonical(own)) throw refuse("which the project needs");
  }
  return file;
}

int run_update(const UpdateArguments& arguments, Invocation& invocation) {
  check_summary_flags(arguments, invocation);
  const auto edit = [&](ManifestEditor& editor, Project& project) {
    if (arguments.bump) bump_entries(editor, project, arguments.names);
  };
  // Once the lock is saved, no second run can tell what moved. So all that can fail with the summary comes first.
  std::string summary;
  std::optional<TemporaryFile> file;
  const auto prepare_summary = [&](Project& project, const Build& build) {
    if (!arguments.summary) return;
    summary = summary_of_update(project, build.resolution, arguments.database);
    if (arguments.prints_summary()) return;
    const fs::path place = place_for_summary(*arguments.summary, project);
    file.emplace(place.parent_path(), place).append(summary);
  };
  const LockOptions lock{.refresh_all = arguments.names.empty(), .refresh = arguments.names, .reports_yanks = true};
  run_edit(invocation, arguments.global, edit,
           {.lock = lock, .dry_run = arguments.dry_run, .before_saving = prepare_summary});
  if (file) file->publish(Durability::durable);
  if (arguments.prints_summary()) invocation.terminal.print_verbatim(summary);
  if (arguments.dry_run) invocation.terminal.status("a dry run: the manifest and the lock are as they were");
  return 0;
}

}  // namespace

void declare_update(CommandSpec& stax) {
  const auto arguments = std::make_shared<UpdateArguments>();
  stax.command("update", "Ask the registry anew, and move the lock", "stax update fmt --bump")
      .list("NAME", "NAME", arguments->names, "Only these packages, direct or not")
      .flag("--bump", arguments->bump, "Also raise the version tags in stax.yaml to the newest stable ones")
      .flag("--dry-run", arguments->dry_run, "Say what would move, and leave the manifest and the lock alone")
      .option(
          "--summary", "FILE", [arguments](const std::string& file) { arguments->summary = file; },
          "Write what moved as Markdown, for a pull request; - prints it")
      .option(
          "--db", "DIR", [arguments](const std::string& folder) { arguments->database = folder; },
          "Add advisories to the summary, from a folder of OSV files")
      .flag("--global", arguments->global, kGlobalHelp)
      .uses_registry()
      .reports()
      .runs([arguments](Invocation& invocation) { return run_update(*arguments, invocation); });
}

}  // namespace stax::tool

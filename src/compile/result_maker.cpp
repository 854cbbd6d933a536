#include "compile/result_maker.h"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>

#include "base/temporary.h"
#include "base/text.h"
#include "compile/build_systems.h"
#include "compile/collect.h"
#include "compile/install_prefix.h"
#include "compile/interface.h"
#include "compile/machine_use.h"
#include "compile/overlooked.h"
#include "compile/relocate.h"
#include "compile/shared_libraries.h"
#include "compile/store_guard.h"
#include "compile/trial_link.h"
#include "inspect/licence_files.h"
#include "run/environment.h"

namespace stax {
namespace {

void collect_licences(const PackageBuild& build) {
  const auto [folder, files] = find_licence_files(build.plan.root_within(build.tree), build.tree);
  for (const std::string& file : files)
    update_file(build.prefix() / kLicencesFolder / file, read_file(folder / file).value_or(""));
}

void run_own_build(PackageBuild& build, const Translator* translator) {
  using enum PackageContents::Kind;
  if (translator != nullptr) return translator->run(build);
  const PackageContents::Kind kind = build.contents.kind;
  if (kOnWindows && (kind == autotools_project || kind == make_project)) {
    throw Error(ErrorKind::unusable,
                fmt::format("the build of {} needs a POSIX shell, which Windows lacks\n  declared at {}",
                            build.plan.name, build.plan.declared_at),
                "describe its sources with `targets` in its entry, or use a build of it for Windows");
  }
  if (kind == cmake_project) build_with_cmake(build);
  if (kind == targets) build_targets(build);
  if (kind == meson_project) build_with_meson(build);
  if (kind == autotools_project) build_with_configure(build);
  if (kind == make_project) build_with_make(build);
  check_for_unseen_compiler(build);
  stop_hiding(build);
  complete_link_lines(build);
  collect_described_files(build);
  relocate(build);
  describe_shared_libraries(build);
  handle_compiled_in_prefix(build);
  collect_licences(build);
}

void move_files(const fs::path& from, const fs::path& to) {
  for (const std::string& name : list_folder(from)) {
    std::error_code error;
    fs::rename(from / name, to / name, error);
    if (error) return copy_tree(from, to);  // they are on two file systems
  }
}

// Builds run at a path that no makefile would split. Windows runs none.
fs::path scratch_folder(const Store& store) {
  const fs::path staging = fs::weakly_canonical(store.create_section(Section::staging));
  return kOnWindows || is_word(staging.string(), "_./+-") ? staging : fs::temp_directory_path();
}

bool writes_beside_objects(const Toolchain& toolchain) {
  const auto writes = [&](const std::string& flag) { return toolchain.driver->writes_beside_objects(flag); };
  return std::ranges::any_of(toolchain.c.flags, writes) || std::ranges::any_of(toolchain.cxx.flags, writes);
}

void deny_downloads(const PackageBuild& build) {
  if (build.refuses_downloads && !build.observer.downloads.empty())
    throw denial(build.plan, undeclared_download(build.observer.downloads.front()));
}

Exposure first_exposure(const Step& step) {
  const Machine& machine = *step.machine;
  if (!kCanHideMachine) return {.is_whole = true};
  Exposure exposure = declared_exposure(step.plan(), machine);
  Strings libraries =
      values_of(step.toolchain->driver->parse_link_flags(step.toolchain->program_link_flags), LinkItem::Kind::library);
  for (const Step* other : step.below) {
    if (other->toolchain->is_cross != step.toolchain->is_cross) continue;
    exposure.add(exposure_in(other->record, machine));
    if (const Exposure declared = declared_exposure(other->plan(), machine); !declared.is_whole) exposure.add(declared);
    for (const Component& component : other->package->contents.components)
      append(libraries, values_of(component.link, LinkItem::Kind::library));
  }
  exposure.libraries.insert(libraries.begin(), libraries.end());
  return exposure;
}

// Lets the next attempt see what this one has missed. Gives the names of that.
Strings expose(const std::vector<Miss>& misses, BuildOrder& order, Strings& undeclared) {
  Strings names;
  for (const Miss& miss : misses) {
    const Exposure needed = exposure_for(miss, order.machine);
    if (!order.exposure.shows_files_of(needed)) add_unique(undeclared, {undeclared_library(miss, order.machine)});
    order.exposure.add(needed);
    add_unique(names, {miss.lookup.name});
  }
  return names;
}

}  // namespace

Error denial(const PackagePlan& package, const std::string& undeclared) {
  const std::size_t end = undeclared.find("; ");
  return {ErrorKind::unusable,
          fmt::format("{}: {}\n  `policy` has `undeclared: deny`\n  declared at {}", package.name,
                      undeclared.substr(0, end), package.declared_at),
          end == std::string::npos ? "declare it" : undeclared.substr(end + 2)};
}

ResultMaker::ResultMaker(std::span<const PackageNode> nodes, std::span<const PackagePlan> packages,
                         const CompileRequest& request, const FetchContext& context, const ResultFinder& finder)
    : nodes_(nodes),
      packages_(packages),
      request_(request),
      context_(context),
      finder_(finder),
      launchers_(scratch_folder(context.store), request.jobs, context.environment) {}

Environment ResultMaker::environment_for(const Step& step) const {
  Environment environment = build_environment(context_.environment);
  std::vector<fs::path> roots(packages_.size());
  roots[static_cast<std::size_t>(&step.plan() - packages_.data())] = step.package->sources;
  for (const Step* other : step.below) {
    const bool runs_here = !other->toolchain->is_cross;
    fs::path& root = roots[static_cast<std::size_t>(&other->plan() - packages_.data())];
    if (runs_here || root.empty()) root = other->package->root;
    if (runs_here && other->is_compiled && fs::is_directory(root / "bin")) environment.prepend("PATH", root / "bin");
  }
  return changed(std::move(environment), with_roots(tool_environment(step.plan(), packages_), roots));
}

void ResultMaker::keep(PackageBuild& build, Step& step) const {
  BuildResult& result = build.result;
  const std::string why_not_shared = finish_record(build);
  Record& record = build.observer.record;
  if (const auto file = step.machine->file_written_meanwhile(record))
    throw Error(ErrorKind::local_io, fmt::format("{} has changed while {} was compiled with it", *file, step.label()),
                "run it again");
  result.is_shareable = why_not_shared.empty();
  for (const Step* other : step.below) {
    if (other->result && !other->result->is_shareable) result.is_shareable = false;
  }
  for (const Miss& miss : build.observer.misses) {
    if (miss.is_worth_naming && miss.lookup.kind != BuildLookup::Kind::header && is_word(miss.lookup.name, "_.+-"))
      result.missed.emplace(miss.lookup.name, miss.lookup.kind);
  }
  result.cxx_runtime = build.driver().runtime_of(Language::cxx, step.toolchain->cxx_identity);

  describe_interface(build);
  if (build.is_translation) build.observer.note_cxx_settings();
  for (std::size_t i = 0; i < step.below.size(); ++i) {
    const PrebuiltPackage& dependency = *step.package->below[i];
    const Lookup lookup = build.observer.dependency_use.needs_only_interface(dependency)
                              ? Lookup::interface_of_dependency
                              : Lookup::dependency;
    record.add(lookup, dependency.stable_name, step.below[i]->state_for(lookup));
  }

  Reporter& reporter = context_.reporter;
  if (build.objects.reused() > 0)
    reporter.status(fmt::format("{} keeps {} of its {}, as the change does not reach them", step.plan().name,
                                build.objects.reused(), counted(build.objects.compiled(), "object")));
  for (const std::string& note : build.notes) reporter.status(fmt::format("{}: {}", step.plan().name, note));
  if (const Strings names = names_of_misses(build.observer.misses); !names.empty())
    reporter.status(fmt::format("{} looked for these optional libraries, and goes without: {}", step.plan().name,
                                join(names, ", ")));
  if (!why_not_shared.empty())
    reporter.status(fmt::format("{} {}, so its entry is for this machine only", step.label(), why_not_shared));

  write_result_files(build.prefix(), step.inputs, record, result, step.toolchain->places);
  // Its objects are no more to be trusted than the result that they have come from.
  if (const auto origin = build.objects.reused() > 0 ? origin_of_result(build.earlier_result) : std::nullopt)
    set_origin_of_result(build.prefix(), *origin);
  static_cast<void>(read_result(build.prefix(), step.package->key, step.toolchain->places));
  step.record = record;
  step.record_id = record.id();
  step.interface_hash = result.interface_hash;
  step.package->root = result_folder(context_.store, step.package->key, step.record_id);
  context_.store.add_folder(step.package->root, [&](const fs::path& folder) { move_files(build.prefix(), folder); });
  step.result = read_result(step.package->root, step.package->key, step.toolchain->places);
}

Error ResultMaker::with_advice(const Error& error, const PackageBuild& build, const Step& step) const {
  const Observer& seen = build.observer;
  std::string advice = advice_on_lacking(step, lacking_libraries(*build.failed, seen.misses), nodes_, request_);
  if (advice.empty() && !seen.downloads.empty() && build.failed->is_of_configure)
    advice = fmt::format("{}; `stax inspect {}` lists its options", undeclared_download(seen.downloads.front()),
                         step.plan().name);
  return advice.empty() ? error : Error(error.kind(), error.cause(), advice);
}

// Each further attempt sees more of the machine than the last, so they come to an end.
void ResultMaker::build_until_done(Step& step, const BuildLog& log) const {
  const Store& store = context_.store;
  BuildOrder order{.plan = step.plan(),
                   .contents = *step.sources,
                   .tree = step.tree,
                   .key = step.package->key,
                   .variant = step.package->variant,
                   .toolchain = *step.toolchain,
                   .machine = *step.machine,
                   .dependencies = step.package->below,
                   .needs = step.needs,
                   .write_cmake = request_.write_cmake,
                   .jobs = request_.jobs,
                   .slots_folder = launchers_.slots(),
                   .earlier_result = finder_.result_to_rebuild(step),
                   .store_folder = store.packages_folder(),
                   .log = log,
                   .exposure = first_exposure(step),
                   .refuses_downloads = request_.undeclared == Policy::Undeclared::deny,
                   .is_translation = step.translator != nullptr};
  const StoreGuard guard(store, order.dependencies);
  Strings undeclared;
  for (int guesses = 0;;) {
    PackageBuild build(order,
                       writes_beside_objects(*step.toolchain) ? fs::temp_directory_path() : scratch_folder(store),
                       environment_for(step));
    build.result.undeclared = undeclared;
    try {
      set_up_launchers(build, launchers_, context_.environment);
      run_own_build(build, step.translator);
    } catch (const Error& error) {
      guard.restore(step.plan());
      if (error.kind() == ErrorKind::unusable) deny_downloads(build);
      if (!build.failed) throw;
      if (note_overlooked(step, lacking_libraries(*build.failed, build.observer.misses), nodes_, store)) return;
      // Another build tool would not know that its rules need files of this machine.
      if (order.is_translation) throw with_advice(error, build, step);
      // A guess is not worth a second download.
      if (!build.observer.downloads.empty()) guesses = kMostGuesses;
      const Strings names = expose(causes_of(*build.failed, build.observer.misses, guesses), order, undeclared);
      if (order.exposure == build.exposure) throw with_advice(error, build, step);
      log.write(fmt::format("\nstax: trying again, with this machine's {} in view\n\n", join(names, ", ")));
      continue;
    }
    guard.restore(step.plan());
    // A build that goes on without its download gives another result than it would under `warn`.
    deny_downloads(build);
    return keep(build, step);
  }
}

void ResultMaker::compile(Step& step) const {
  const fs::path files =
      context_.store.create_section(Section::logs) / (step.package->key.hex() + std::string(kCompiledMark));
  const fs::path lock = files.string() + ".lock";
  const FileLock one_at_a_time(lock, FileLock::Mode::exclusive, [&] {
    context_.reporter.status(fmt::format("waiting for another run that is compiling {}", step.label()));
  });
  give_to_owner_of_parent(lock);
  finder_.take_from_either(step);
  if (step.result) return;

  finder_.report_miss(step);
  const BuildLog log(files.string() + ".log");
  log.write(step.inputs.text() + '\n');
  const auto start = std::chrono::steady_clock::now();
  build_until_done(step, log);
  if (!step.result) return;
  const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
  context_.reporter.status(fmt::format("{} {} in {:.1f} s", step.translator != nullptr ? "translated" : "compiled",
                                       step.label(), taken.count()));
  context_.reporter.detail(fmt::format("the log of {} is {}", step.label(), log.file().string()));
}

}  // namespace stax

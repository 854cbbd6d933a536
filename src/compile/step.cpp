#include "compile/step.h"

#include <fcntl.h>
#include <fmt/core.h>

#include <algorithm>
#include <chrono>

#include "base/temporary.h"
#include "base/text.h"
#include "compile/build_systems.h"
#include "compile/collect.h"
#include "compile/exposure.h"
#include "compile/install_prefix.h"
#include "compile/machine_use.h"
#include "compile/relocate.h"
#include "compile/trial_link.h"
#include "inspect/licence_files.h"
#include "run/environment.h"
#include "trust/verifier.h"

namespace stax {
namespace {

constexpr std::size_t kChangesInALine = 3;

void collect_licences(const PackageBuild& build) {
  const auto [folder, files] = find_licence_files(build.plan.root_within(build.tree), build.tree);
  for (const std::string& file : files)
    update_file(build.prefix() / kLicencesFolder / file, read_file(folder / file).value_or(""));
}

void run_own_build(PackageBuild& build, const Translator* translator) {
  using enum PackageContents::Kind;
  limit_exposure(build);
  if (translator != nullptr) return translator->run(build);
  const PackageContents::Kind kind = build.contents.kind;
  if (kind == cmake_project) build_with_cmake(build);
  if (kind == targets) build_targets(build);
  if (kind == meson_project) build_with_meson(build);
  if (kind == autotools_project) build_with_configure(build);
  complete_link_lines(build);
  collect_described_files(build);
  relocate(build);
  handle_compiled_in_prefix(build);
  collect_licences(build);
}

std::string search_paths_of(const Toolchain& toolchain) {
  return fmt::format("{}\n{}\n{}", join(toolchain.prefix_path, ":"), join(toolchain.pkg_config_path, ":"),
                     toolchain.path_of("CMAKE_FIND_ROOT_PATH"));
}

void move_files(const fs::path& from, const fs::path& to) {
  for (const std::string& name : list_folder(from)) {
    std::error_code error;
    fs::rename(from / name, to / name, error);
    if (error) return copy_tree(from, to);  // they are on two file systems
  }
}

}  // namespace

std::string Step::label() const {
  const std::string& configuration = toolchain->configuration;
  return fmt::format("{}{}{}", plan().name, plan().version.empty() ? "" : ' ' + plan().version,
                     configuration.empty() ? "" : fmt::format(" ({})", configuration));
}

ResultMaker::ResultMaker(std::span<const PackagePlan> packages, const CompileRequest& request,
                         const FetchContext& context, const CompilerProbe& probe)
    : packages_(packages), request_(request), context_(context), probe_(probe) {
  if (!request.build_cache) return;
  cache_.emplace(context, *request.build_cache, request.signing_key);
  if (request.push && !request.signing_key && context.verifier.covers(*request.build_cache))
    context.reporter.warning("`trust` will refuse what is pushed to the build cache, as STAX_SIGNING_KEY is not set");
}

std::string ResultMaker::why_outdated(const MachineUse& machine, const Toolchain& toolchain) const {
  if (!machine.files.empty() && machine.search_paths != search_paths_of(toolchain))
    return "it took libraries of this machine by other search paths";
  for (const auto& [file, hash] : machine.files) {
    if (!fs::is_regular_file(file) || Inputs().hash(file).hex() != hash) return file + " has changed";
  }
  return machine.processor.empty() || machine.processor == probe_.processor(toolchain)
             ? ""
             : "it was tuned for another processor";
}

void ResultMaker::evict_if_untrusted(Step& step) const {
  const Store& store = context_.store;
  const Digest& key = step.package->key;
  const fs::path shared = result_folder(store, key);
  std::vector<fs::path> doomed;
  if (const auto origin = origin_of_result(shared)) {
    try {
      context_.verifier.require({.repository = origin->repository, .digest = origin->digest.value(), .item = key},
                                "it");
    } catch (const Error& error) {
      if (!request_.may_run || (error.kind() != ErrorKind::integrity && error.kind() != ErrorKind::unavailable)) throw;
      context_.reporter.warning(fmt::format("dropping the entry for {}, which came from the build cache {}: {}",
                                            step.label(), origin->repository.str(), error.cause()));
      step.was_untrusted = true;
      doomed = {shared};
    }
  } else if (std::ranges::any_of(step.below, &Step::was_untrusted)) {
    doomed = results_with_machine_use(store, key);
    if (fs::exists(shared)) doomed.push_back(shared);
  }
  for (const fs::path& folder : doomed) discard(folder, store.staging_folder());
}

void ResultMaker::take_from_store(Step& step) const {
  const Digest& key = step.package->key;
  const fs::path shared = result_folder(context_.store, key);
  for (const fs::path& folder :
       fs::is_directory(shared) ? std::vector{shared} : results_with_machine_use(context_.store, key)) {
    try {
      BuildResult result = read_result(folder, key);
      if (!why_outdated(result.machine, *step.toolchain).empty()) continue;
      for (const auto& [file, hash] : result.machine.files) context_.environment.inputs().note_stamp(file);
      step.result = std::move(result);
      step.package->root = folder;
      return;
    } catch (const Error& error) {
      if (error.kind() != ErrorKind::integrity) throw;
      throw Error(error.kind(),
                  fmt::format("the compiled {} in {} is damaged: {}", step.label(), folder.string(), error.cause()),
                  error.next_step());
    }
  }
}

void ResultMaker::warn_of_outage(const Error& error) {
  if (is_cache_down_.exchange(true)) return;
  context_.reporter.warning(
      fmt::format("going on without the build cache {}: {}", cache_->repository().str(), error.cause()));
}

void ResultMaker::take_from_cache(Step& step) {
  if (!cache_ || step.is_private || is_cache_down_) return;
  try {
    if (!cache_->fetch(step.inputs)) return;
  } catch (const Error& error) {
    if (error.kind() == ErrorKind::unavailable) return warn_of_outage(error);
    step.was_refused = true;
    return context_.reporter.warning(fmt::format("not using the entry for {} in the build cache {}: {}", step.label(),
                                                 cache_->repository().str(), error.cause()));
  }
  step.was_fetched = true;
  context_.reporter.status(fmt::format("fetched {} from the build cache", step.label()));
  take_from_store(step);
}

void ResultMaker::push(const Step& step) {
  if (!cache_ || step.is_private || step.was_fetched || !step.result->machine.empty() || is_cache_down_) return;
  if (request_.signing_key && origin_of_result(step.package->root)) return;  // a key vouches only for its own builds
  try {
    if (!step.was_refused && cache_->has(step.inputs)) return;
    cache_->push(step.inputs);
    context_.reporter.status(fmt::format("pushed {} to the build cache", step.label()));
  } catch (const Error& error) {
    context_.reporter.warning(fmt::format("could not push {} to the build cache {}: {}", step.label(),
                                          cache_->repository().str(), error.cause()));
  }
}

void ResultMaker::report_miss(const Step& step) const {
  std::vector<KeyInputs> others = stored_inputs(context_.store, step.plan().published_name);
  if (cache_ && !is_cache_down_) std::ranges::move(cache_->inputs_of_others(step.inputs), std::back_inserter(others));
  std::optional<Strings> nearest;
  for (const KeyInputs& other : others) {
    if (other.value_of(kOutputInput) != step.inputs.value_of(kOutputInput)) continue;
    if (Strings changes = step.inputs.changes_from(other); !nearest || changes.size() < nearest->size())
      nearest = std::move(changes);
  }
  Strings changes = nearest.value_or(Strings{});
  for (const fs::path& folder : results_with_machine_use(context_.store, step.package->key))
    changes = {why_outdated(read_result(folder, step.package->key).machine, *step.toolchain)};
  const std::string all = join(changes, "\n  ");
  if (changes.size() > kChangesInALine) {
    changes[kChangesInALine] = fmt::format("and {} more", changes.size() - kChangesInALine);
    changes.resize(kChangesInALine + 1);
  }
  context_.reporter.status(fmt::format("{} {}{}", step.translator != nullptr ? "translating" : "compiling",
                                       step.label(),
                                       changes.empty() ? "" : "; unlike the nearest entry: " + join(changes, "; ")));
  if (!all.empty()) context_.reporter.detail(fmt::format("all that differs for {}:\n  {}", step.label(), all));
}

Environment ResultMaker::environment_for(const Step& step) const {
  Environment environment = build_environment(context_.environment);
  const auto prepend = [&](const std::string& name, const std::string& value) {
    const auto old = environment.get(name);
    environment.set(name, old ? value + ':' + *old : value);
  };
  std::vector<fs::path> roots(packages_.size());
  roots[static_cast<std::size_t>(&step.plan() - packages_.data())] = step.package->sources;
  for (const Step* other : step.below) {
    const bool runs_here = !other->toolchain->is_cross;
    fs::path& root = roots[static_cast<std::size_t>(&other->plan() - packages_.data())];
    if (runs_here || root.empty()) root = other->package->root;
    if (runs_here && !other->package->contents.programs.empty()) prepend("PATH", root / "bin");
  }
  for (const auto& [name, value, prepends] : with_roots(tool_environment(step.plan(), packages_), roots)) {
    if (prepends) {
      prepend(name, value);
    } else {
      environment.set(name, value);
    }
  }
  return environment;
}

fs::path ResultMaker::scratch_folder() const {
  const fs::path staging = fs::weakly_canonical(context_.store.staging_folder());
  return is_word(staging.string(), "_./+-") ? staging : fs::temp_directory_path();
}

MachineUse ResultMaker::machine_use_of(const PackageBuild& build, const Step& step) const {
  MachineUse machine;
  const Strings files = machine_files_used(build);
  for (const std::string& file : files) machine.files.emplace(file, Inputs().hash(file).hex());
  if (is_tuned_for_this_processor(build)) machine.processor = probe_.processor(*step.toolchain);
  if (!machine.empty()) {
    context_.reporter.status(fmt::format("{} {}, so its entry is for this machine only", step.label(),
                                         files.empty() ? "tunes itself for this processor" : "uses " + files.front()));
  }
  for (const Step* other : step.below) {
    if (!other->result) continue;
    machine.files.insert(other->result->machine.files.begin(), other->result->machine.files.end());
    if (!other->result->machine.processor.empty() && other->toolchain->is_cross == step.toolchain->is_cross)
      machine.processor = other->result->machine.processor;
  }
  if (!machine.files.empty()) machine.search_paths = search_paths_of(*step.toolchain);
  return machine;
}

void ResultMaker::keep(PackageBuild& build, Step& step) const {
  BuildResult& result = build.result;
  result.machine = machine_use_of(build, step);
  result.cxx_runtime = build.driver().runtime_of(Language::cxx, step.toolchain->cxx_identity);
  for (const std::string& note : build.notes) context_.reporter.status(fmt::format("{}: {}", step.plan().name, note));
  for (const std::string& download : build.contents.project.downloads)
    result.warnings.push_back(fmt::format("it may download {}, which no lock has", download));
  write_result_files(build.prefix(), step.inputs, result);
  step.result = read_result(build.prefix(), step.package->key);
  step.package->root = result_folder(context_.store, step.package->key, result.machine);
  context_.store.add_folder(step.package->root, [&](const fs::path& folder) { move_files(build.prefix(), folder); });
}

void ResultMaker::compile(Step& step, const JobSlots& slots) {
  const Store& store = context_.store;
  const fs::path log =
      store.section(Section::logs) / (result_folder(store, step.package->key).filename().string() + ".log");
  create_folders(log.parent_path());
  // Whoever holds it is compiling the same.
  const FileLock one_at_a_time(log);
  take_from_store(step);
  if (step.result) return;

  report_miss(step);
  FileHandle::open(log, O_WRONLY | O_TRUNC).write_all(step.inputs.text() + '\n', log);
  const auto start = std::chrono::steady_clock::now();

  BuildOrder order{.plan = step.plan(),
                   .contents = *step.sources,
                   .tree = step.tree,
                   .key = step.package->key,
                   .variant = step.package->variant,
                   .toolchain = *step.toolchain,
                   .dependencies = step.package->below,
                   .needs = step.needs,
                   .write_cmake = request_.write_cmake,
                   .slots = slots,
                   .store_folder = store.packages_folder(),
                   .log = log,
                   .exposure = least_exposure(step.plan()),
                   .is_translation = step.translator != nullptr};
  while (!step.result) {
    PackageBuild build(order, scratch_folder(), environment_for(step));
    try {
      run_own_build(build, step.translator);
    } catch (const Error&) {
      // Another build tool would not know that its rules need files of this machine.
      if (step.translator != nullptr) throw;
      if (!build.may_lack_something() || order.exposure == Exposure::everything) throw;
      order.exposure = order.exposure == Exposure::nothing ? Exposure::required : Exposure::everything;
      FileHandle::open(log, O_WRONLY | O_APPEND)
          .write_all("\nstax: trying again, with more of this machine in view\n\n", log);
      continue;
    }
    keep(build, step);
  }
  const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
  context_.reporter.status(fmt::format("{} {} in {:.1f} s", step.translator != nullptr ? "translated" : "compiled",
                                       step.label(), taken.count()));
  context_.reporter.detail(fmt::format("the log of {} is {}", step.label(), log.string()));
}

}  // namespace stax

#include "compile/compile.h"

#include <fmt/core.h>

#include <algorithm>
#include <future>
#include <map>
#include <semaphore>

#include "base/text.h"
#include "base/worker_pool.h"
#include "compile/compile_plan.h"
#include "compile/machine_use.h"
#include "compile/step.h"
#include "format/entry_reader.h"
#include "store/gc_roots.h"

namespace stax {
namespace {

// Each has a build tool and its waiting launchers in memory.
constexpr std::size_t kMostBuildsAtOnce = 8;
constexpr std::size_t kMostWaitingBuilds = 256;

// CMake knows what its compilers build for. CC and CXX say nothing of that.
void check_compilers(const ProbedToolchain& toolchain) {
  if (toolchain.c.command.empty() && toolchain.cxx.command.empty()) {
    throw Error(ErrorKind::local_io, "there is no compiler for " + toolchain.platform.str(),
                "name one in CC or CXX, or install g++");
  }
  const std::string& wanted = toolchain.platform.architecture;
  const std::string built =
      Platform::parse(fmt::format("linux/{}", split_once(toolchain.triple(), '-').first)).architecture;
  if (built == wanted || (built == "amd64" && wanted == "386")) return;  // that takes only a flag
  throw Error(ErrorKind::invalid_input,
              fmt::format("the compiler builds for {}, and the packages are for {}", toolchain.triple(),
                          toolchain.platform.str()),
              fmt::format("pass --platform {}/{}, or correct CC and CXX", toolchain.platform.os, built));
}

class CompileStage {
 public:
  CompileStage(std::span<const PackagePlan> packages, std::span<const fs::path> roots, const CompileRequest& request,
               const FetchContext& context)
      : packages_(packages),
        roots_(roots),
        request_(request),
        context_(context),
        plan_(plan_compiling(packages, roots, request.policy, context.store, context.inputs)),
        probe_(context.store, context.environment, request.may_run),
        maker_(packages, request, context, probe_) {
    compiled_.for_target.resize(packages.size());
    compiled_.for_host.resize(packages.size());
    compiled_.is_left_out.resize(packages.size());
  }

  CompiledPackages run() && {
    add_steps();
    std::vector<Step*> missing;
    for (Step& step : steps_) {
      if (!step.is_compiled) continue;
      context_.reporter.detail(fmt::format("the key of {} is {}, from:\n  {}", step.label(), step.package->key.hex(),
                                           replace_all(trim(step.inputs.text()), "\n", "\n  ")));
      maker_.evict_if_untrusted(step);
      maker_.take_from_store(step);
      if (!step.result) missing.push_back(&step);
    }
    if (!missing.empty() && !request_.may_run)
      throw Error(ErrorKind::unavailable, missing.front()->label() + " is not compiled");
    parallel_for(missing.size(), context_.jobs, [&](std::size_t i) { maker_.take_from_cache(*missing[i]); });
    std::erase_if(missing, [](const Step* step) { return step->result.has_value(); });
    for (Step& step : steps_) {
      if (step.result) take_result(step);
    }
    if (request_.push)
      parallel_for(steps_.size(), context_.jobs, [&](std::size_t i) {
        if (steps_[i].result) maker_.push(steps_[i]);
      });
    if (!missing.empty()) compile_all(missing);
    return std::move(compiled_);
  }

 private:
  [[nodiscard]] bool is_wanted(std::size_t package) const { return plan_.is_compiled[package] || !request_.policy; }

  void add_steps() {
    if (std::ranges::count(plan_.is_compiled, true) == 0) return add_steps_without_toolchain();
    for (Toolchain& toolchain : request_.toolchains())
      toolchains_.emplace_back(std::move(toolchain), probe_, context_.inputs);
    configurations_ = toolchains_.size();
    if (!request_.policy) check_compilers(toolchains_.front());
    for (const std::size_t i : plan_.order) {
      if (!is_wanted(i)) continue;
      compiled_.is_left_out[i] = std::ranges::count(request_.leave_out, packages_[i].name) > 0;
      if (compiled_.is_left_out[i]) continue;
      const bool needs_host = toolchains_.front().is_cross && packages_[i].for_host;
      if (needs_host) compiled_.for_host[i] = step_for(i, host()).package;
      // Outside a cross build, a tool can be linked too.
      for (std::size_t configuration = 0; configuration < configurations_ && (packages_[i].for_target || !needs_host);
           ++configuration)
        compiled_.for_target[i].push_back(step_for(i, toolchains_[configuration]).package);
    }
  }

  // A project of prebuilt packages needs no compiler.
  void add_steps_without_toolchain() {
    if (request_.policy) return;
    const ProbedToolchain& none = toolchains_.emplace_back(Toolchain{}, probe_, context_.inputs);
    for (const std::size_t i : plan_.order) compiled_.for_target[i].push_back(step_for(i, none).package);
  }

  const ProbedToolchain& host() {
    if (!toolchains_.front().is_cross) return toolchains_.front();
    if (toolchains_.size() == configurations_)
      toolchains_.emplace_back(host_toolchain(context_.environment, toolchains_.front()), probe_, context_.inputs);
    return toolchains_.back();
  }

  // Recurses only as deep as the graph is.
  const Step& step_for(std::size_t index, const ProbedToolchain& toolchain) {
    if (const auto known = known_.find({index, &toolchain}); known != known_.end()) return *known->second;
    const PackagePlan& package = packages_[index];
    Step step{.sources = &plan_.contents[index],
              .toolchain = &toolchain,
              .inputs = file_inputs(package, context_.inputs),
              .is_compiled = plan_.is_compiled[index],
              .is_private = package.is_local()};
    step.inputs.add(description_inputs(package, *step.sources));
    // The entries above it lead to its folder by name.
    if (!step.is_compiled) step.inputs.add("folder", tree_of(package, context_.store).filename().string());
    std::map<std::string, std::string> dependencies;
    for (const auto& [other, edge] : plan_.needs[index]) {
      const Step& needed = step_for(other, edge.tool && toolchain.is_cross ? host() : toolchain);
      for (const Step* below : needed.below) add_below(step, *below);
      add_below(step, needed);
      step.needs.push_back(edge);
      dependencies[edge.alias] += fmt::format("{} {}", needed.package->key.str(), visibility_name(edge.visibility));
    }
    for (const auto& [name, key] : dependencies) step.inputs.add("dependency " + name, key);
    if (step.is_compiled) step.inputs.add(toolchain.inputs);
    if (request_.translator && request_.translator->package == package.name) {
      step.translator = &*request_.translator;
      step.inputs.add(step.translator->inputs);
    }

    step.package =
        &compiled_.all.emplace_back(ReadyPackage{{.plan = &package,
                                                  .root = roots_[index],
                                                  .sources = roots_[index],
                                                  .contents = step.is_compiled ? PackageContents{} : *step.sources,
                                                  .key = step.inputs.key(),
                                                  .configuration = toolchain.configuration,
                                                  .is_linkable = package.linked}});
    for (const Step* below : step.below)
      step.package->below.push_back(below->toolchain == &toolchain ? below->package : &as_tool(*below));
    return *(known_[{index, &toolchain}] = &steps_.emplace_back(std::move(step)));
  }

  static void add_below(Step& step, const Step& other) {
    if (std::ranges::count(step.below, &other) == 0) step.below.push_back(&other);
    step.is_private = step.is_private || other.is_private;
  }

  // A build for the host, as one for the target sees it.
  ReadyPackage& as_tool(const Step& step) {
    ReadyPackage*& tool = tools_[&step];
    if (tool == nullptr) tool = &compiled_.all.emplace_back(*step.package);
    tool->is_linkable = false;
    return *tool;
  }

  void take_result(Step& step) {
    ReadyPackage& package = *step.package;
    static_cast<void>(context_.environment.inputs().is_folder(package.root));
    package.contents =
        contents_of(*step.result, step.plan(), PackageFiles(package.root, {}), *step.sources, package.below);
    if (const auto tool = tools_.find(&step); tool != tools_.end()) {
      tool->second->root = package.root;
      tool->second->contents = package.contents;
    }
    for (const std::string& warning : step.result->warnings)
      context_.reporter.warning(fmt::format("{}: {}", step.plan().name, warning));
    warn_of_machine_copies(step);
    const PackagePlan& plan = step.plan();
    add_label(context_.store, package.root.filename(),
              {plan.name, plan.origin, plan.version, plan.key, plan.digest.str()});
  }

  void warn_of_machine_copies(const Step& step) const {
    for (const auto& [file, hash] : step.result->machine.files) {
      const auto is_locked_copy = [&, &file = file](const PackageContents& contents) {
        const auto has_header = [&](const InstalledHeader& header) {
          return !header.is_folder && file.ends_with("/include/" + header.to);
        };
        const bool is_library = file.ends_with(".a") || is_shared_library(file);
        return &contents != step.sources &&
               (is_library ? std::ranges::count(contents.names.libraries, name_of_library(file)) > 0
                           : std::ranges::any_of(contents.project.headers, has_header));
      };
      const auto locked = std::ranges::find_if(plan_.contents, is_locked_copy);
      if (locked == plan_.contents.end()) continue;
      const std::string& name = packages_[static_cast<std::size_t>(locked - plan_.contents.begin())].name;
      return context_.reporter.warning(fmt::format(
          "{} uses {}, and not the locked {}; write `needs: [{}]` in its entry", step.plan().name, file, name, name));
    }
  }

  // In the order of the steps, so none waits for one that has no thread yet. After a failure no further build starts.
  void compile_all(const std::vector<Step*>& missing) {
    const JobSlots slots(maker_.scratch_folder(), request_.jobs);
    std::counting_semaphore<kMostBuildsAtOnce> builds(
        static_cast<std::ptrdiff_t>(std::min(request_.jobs + 1, kMostBuildsAtOnce)));
    std::vector<std::promise<void>> ends(missing.size());
    std::map<const Step*, std::shared_future<void>> ended;
    for (std::size_t i = 0; i < missing.size(); ++i) ended[missing[i]] = ends[i].get_future();
    std::atomic<bool> has_failed = false;
    std::vector<std::exception_ptr> errors(missing.size());
    parallel_for(missing.size(), kMostWaitingBuilds, [&](std::size_t i) {
      Step& step = *missing[i];
      for (const Step* below : step.below) {
        if (const auto end = ended.find(below); end != ended.end()) std::shared_future(end->second).wait();
      }
      builds.acquire();
      try {
        if (!has_failed) {
          maker_.compile(step, slots);
          take_result(step);
        }
      } catch (...) {
        errors[i] = std::current_exception();
        has_failed = true;
      }
      builds.release();
      ends[i].set_value();
      if (request_.push && step.result) maker_.push(step);
    });
    for (const std::exception_ptr& error : errors) {
      if (error) std::rethrow_exception(error);
    }
  }

  std::span<const PackagePlan> packages_;
  std::span<const fs::path> roots_;
  const CompileRequest& request_;
  const FetchContext& context_;
  CompilePlan plan_;
  CompilerProbe probe_;
  EntryMaker maker_;
  std::deque<ProbedToolchain> toolchains_;  // one for each configuration, and then the host's
  std::size_t configurations_ = 0;
  std::deque<Step> steps_;  // each after those below it
  std::map<std::pair<std::size_t, const ProbedToolchain*>, const Step*> known_;
  std::map<const Step*, ReadyPackage*> tools_;
  CompiledPackages compiled_;
};

void update_link(const fs::path& link, const fs::path& target) {
  std::error_code error;
  if (fs::read_symlink(link, error) == target) return;
  create_folders(link.parent_path());
  remove_tree(link);
  fs::create_symlink(target, link, error);
  if (error && error != std::errc::file_exists) throw io_error("create", link, error.value());
}

}  // namespace

const ReadyPackage* CompiledPackages::compiled_to_run(std::size_t package) const {
  if (package >= for_host.size()) return nullptr;
  const ReadyPackage* found =
      for_host[package] == nullptr && !for_target[package].empty() ? for_target[package].front() : for_host[package];
  return found != nullptr && found->contents.is_compiled ? found : nullptr;
}

std::set<std::string> CompiledPackages::entries() const {
  std::set<std::string> keys;
  for (const ReadyPackage& package : all) {
    if (package.contents.is_compiled) keys.insert(package.key.hex());
  }
  return keys;
}

void CompiledPackages::link_sources(const fs::path& folder, const Store& store) const {
  for (const ReadyPackage& package : all) {
    if (package.contents.is_compiled)
      update_link(folder / fs::path(debug_name_of_sources(*package.plan, package.key)).filename(),
                  tree_of(*package.plan, store));
    update_link(folder / fs::path(debug_name_of_root(package)).filename(), package.root);
  }
}

CompiledPackages compile_packages(std::span<const PackagePlan> packages, std::span<const fs::path> roots,
                                  const CompileRequest& request, const FetchContext& context) {
  const auto asks_for_it = [](const PackagePlan& package) { return package.overlay.build == BuildMode::cached; };
  if (request.policy == BuildMode::subproject && std::ranges::none_of(packages, asks_for_it)) return {};
  return CompileStage(packages, roots, request, context).run();
}

}  // namespace stax

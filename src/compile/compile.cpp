#include "compile/compile.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "base/text.h"
#include "base/worker_pool.h"
#include "buildfiles/variant.h"
#include "compile/overlooked.h"
#include "compile/result_maker.h"
#include "compile/schedule.h"
#include "compile/toolchain_contents.h"
#include "format/entry_reader.h"
#include "inspect/optional_parts.h"
#include "store/gc_roots.h"

namespace stax {
namespace {

// Each has a build tool and its waiting launchers in memory.
constexpr std::size_t kMostBuildsAtOnce = 32;

// In compiles of a source in C. Its sources include tests that are not built, but it only has to rank chains.
double guessed_cost(const Step& step) {
  constexpr double kOfConfigure = 30;
  constexpr double kOfCxxSource = 5;
  double cost = kOfConfigure;
  for (const std::string& file : list_tree(step.package->sources)) {
    if (const auto language = language_of(file)) cost += language == Language::cxx ? kOfCxxSource : 1;
  }
  return cost;
}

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
  CompileStage(std::span<const PackagePlan> packages, std::vector<PackageNode> nodes, const CompileRequest& request,
               const FetchContext& context)
      : packages_(packages),
        request_(request),
        context_(context),
        compiled_{.nodes = std::move(nodes)},
        order_(plan_compiling(compiled_.nodes, request.policy, context.store, context.inputs)),
        probe_(context.store, context.environment, request.may_run),
        hashes_(context.store),
        finder_(request, context) {}

  // It gives nothing if a build has asked for an overlooked package.
  std::optional<CompiledPackages> run() && {
    add_steps();
    std::vector<Step*> missing;
    for (Step& step : steps_) {
      if (!step.is_compiled) continue;
      context_.reporter.detail(fmt::format("the key of {} is {}, from:\n  {}", step.label(), step.package->key.hex(),
                                           replace_all(trim(step.inputs.text()), "\n", "\n  ")));
      missing.push_back(&step);
    }
    if (!kCanHideMachine && !missing.empty() && request_.undeclared == Policy::Undeclared::deny)
      context_.reporter.warning(
          "`undeclared: deny` stops only downloads on Windows: builds see this machine's libraries");
    finder_.evict_untrusted(missing);
    const auto has_result = [](const Step* step) { return step->result.has_value(); };
    for (Step* step : missing) finder_.take_from_store(*step);
    std::erase_if(missing, has_result);
    if (!missing.empty() && !request_.may_run)
      throw Error(ErrorKind::unavailable, missing.front()->label() + " is not compiled");
    finder_.take_from_cache(missing);
    std::erase_if(missing, has_result);
    if (std::ranges::any_of(steps_, [&](const Step& step) { return step.result && has_missed_a_package(step); }))
      return std::nullopt;
    for (Step& step : steps_) {
      if (step.result) take_result(step);
    }
    if (request_.build_cache != nullptr && request_.build_cache->pushes())
      parallel_for(steps_.size(), context_.jobs, [&](std::size_t i) { finder_.push(steps_[i]); });
    const bool is_whole = missing.empty() || compile_all(missing);
    hashes_.save();
    return is_whole ? std::optional(std::move(compiled_)) : std::nullopt;
  }

 private:
  void add_steps() {
    if (std::ranges::none_of(order_, &PackageNode::is_compiled)) return add_steps_without_toolchain();
    for (Toolchain& toolchain : request_.toolchains("")) toolchains_.emplace_back(std::move(toolchain), probe_);
    if (!request_.policy) check_compilers(toolchains_.front());
    for (PackageNode* node : order_) {
      if (!node->is_compiled && request_.policy) continue;
      node->is_left_out = std::ranges::count(request_.leave_out, node->plan->name) > 0;
      if (node->is_left_out) continue;
      const bool needs_host = toolchains_.front().is_cross && node->plan->for_host;
      if (needs_host) node->for_host = step_for(*node, host()).package;
      // Outside a cross build, a tool can be linked too.
      if (needs_host && !node->plan->for_target) continue;
      for (const ProbedToolchain& toolchain : toolchains_)
        node->for_target.push_back(step_for(*node, toolchain).package);
    }
  }

  // A project of prebuilt packages needs no compiler.
  void add_steps_without_toolchain() {
    if (request_.policy) return;
    const ProbedToolchain& none = toolchains_.emplace_back(Toolchain{}, probe_);
    for (PackageNode* node : order_) node->for_target.push_back(step_for(*node, none).package);
  }

  const ProbedToolchain& host() {
    if (!host_) host_.emplace(host_toolchain(context_.environment, toolchains_.front()), probe_);
    return *host_;
  }

  // The package's own `configuration` takes the place of the project's. The host's tools are always optimised.
  const ProbedToolchain* configured_for(const PackageNode& node, const ProbedToolchain& of_project) {
    const std::string& name = node.variant.configuration;
    const bool is_host = host_ && &of_project == &*host_;
    if (!node.is_compiled || name.empty() || name == of_project.configuration || is_host) return &of_project;
    if (!by_configuration_.contains(name)) try {
        by_configuration_.try_emplace(name, request_.toolchains(name).front(), probe_);
      } catch (const Error& error) {
        throw error.within(fmt::format("for {}, declared at {}", node.plan->name, node.plan->declared_at));
      }
    return &by_configuration_.at(name);
  }

  // Recurses only as deep as the graph is.
  const Step& step_for(const PackageNode& node, const ProbedToolchain& of_project) {
    if (const auto known = known_.find({&node, &of_project}); known != known_.end()) return *known->second;
    const PackagePlan& package = *node.plan;
    const DerivedCopy copy = derived_copy_of(package, context_.store);
    Step step{.sources = &node.contents,
              .tree = copy.folder,
              .toolchain = configured_for(node, of_project),
              .inputs = file_inputs(package, copy, context_.inputs),
              .is_compiled = node.is_compiled,
              .is_private = package.is_local()};
    step.machine =
        &machines_.try_emplace(step.toolchain, *step.toolchain, probe_, context_.environment, hashes_, context_.store)
             .first->second;
    step.inputs.add(description_inputs(package, node.contents, node.variant));
    // The results above it lead to its folder by name.
    if (!step.is_compiled) step.inputs.add("folder", step.tree.filename().string());
    add_dependencies(node, of_project, step);
    if (step.is_compiled) step.inputs.add(step.toolchain->inputs);
    if (request_.translator && request_.translator->package == package.name) {
      step.translator = &*request_.translator;
      step.inputs.add(step.translator->inputs);
    }

    const std::string name = stable_name(package);
    const std::string debug_name = fmt::format("{}/{}-{:.8}-installed", kSourceLinks, name,
                                               Digest::of(of_project.triple() + of_project.configuration).hex());
    step.package =
        &compiled_.all.emplace_back(ReadyPackage{{.plan = &package,
                                                  .root = node.root,
                                                  .sources = node.root,
                                                  .contents = step.is_compiled ? PackageContents{} : node.contents,
                                                  .key = step.inputs.key(),
                                                  .stable_name = name,
                                                  .debug_name = debug_name,
                                                  .configuration = of_project.configuration,
                                                  .variant = node.variant,
                                                  .is_linkable = package.linked}});
    for (const Step* below : step.below)
      step.package->below.push_back(below->toolchain->is_cross == of_project.is_cross ? below->package
                                                                                      : &as_tool(*below));
    return *(known_[{&node, &of_project}] = &steps_.emplace_back(std::move(step)));
  }

  // The project's own name for a package counts only where two were published under the same.
  [[nodiscard]] std::string stable_name(const PackagePlan& package) const {
    const bool has_namesake = std::ranges::any_of(packages_, [&](const PackagePlan& other) {
      return other.published_name == package.published_name && other.name != package.name;
    });
    return has_namesake ? fmt::format("{}-as-{}", package.published_name, package.name) : package.published_name;
  }

  // The key has only their names, and the record has the rest.
  void add_dependencies(const PackageNode& node, const ProbedToolchain& toolchain, Step& step) {
    std::map<std::string, Strings> names;
    const auto add = [&](const Step& needed, const Dependency& edge) {
      for (const Step* below : needed.below) add_below(step, *below);
      add_below(step, needed);
      append(names[edge.alias], {needed.package->stable_name, std::string(visibility_name(edge.visibility))});
    };
    for (const auto& [other, edge] : node.needs) {
      add(step_for(*other, edge.tool && toolchain.is_cross ? host() : toolchain), edge);
      step.needs.push_back(edge);
      // The build may run a library's programs too, and then needs those that were compiled for the host.
      const PackageNode* tool =
          toolchain.is_cross && !edge.tool ? find_node(compiled_.nodes, edge.name, true) : nullptr;
      if (tool != nullptr && tool->plan->for_host && tool->is_compiled) add(step_for(*tool, host()), edge);
    }
    for (const auto& [alias, words] : names) step.inputs.add("dependency " + alias, join(words, " "));
  }

  static void add_below(Step& step, const Step& other) {
    if (std::ranges::count(step.below, &other) == 0) step.below.push_back(&other);
    step.is_private = step.is_private || other.is_private;
  }

  // A build for the host, as one for the target sees it.
  ReadyPackage& as_tool(const Step& step) {
    ReadyPackage*& tool = tools_[&step];
    if (tool != nullptr) return *tool;
    tool = &compiled_.all.emplace_back(*step.package);
    tool->is_linkable = false;
    tool->stable_name += " for the host";
    return *tool;
  }

  // The result may be older than the package that it has missed.
  [[nodiscard]] bool has_missed_a_package(const Step& step) const {
    std::vector<BuildLookup> missed;
    for (const auto& [name, kind] : step.result->missed) missed.push_back({.kind = kind, .name = name});
    return note_overlooked(step, missed, compiled_.nodes, context_.store);
  }

  void take_result(Step& step) {
    ReadyPackage& package = *step.package;
    static_cast<void>(context_.environment.inputs().is_folder(package.root));
    package.contents =
        contents_of(*step.result, step.plan(), PackageFiles(package.root, {}), *step.sources, package.below);
    package.implementation = step.result->implementation;
    if (const auto tool = tools_.find(&step); tool != tools_.end()) {
      tool->second->root = package.root;
      tool->second->contents = package.contents;
      tool->second->implementation = package.implementation;
    }
    if (const std::string extras = describe_extras(step.plan(), *step.sources); !extras.empty())
      context_.reporter.detail(extras);
    for (const std::string& warning : step.result->warnings)
      context_.reporter.warning(fmt::format("{}: {}", step.plan().name, warning));
    warn_of_machine_copies(step);
    for (const std::string& undeclared : step.result->undeclared) {
      if (request_.undeclared == Policy::Undeclared::deny) throw denial(step.plan(), undeclared);
      context_.reporter.warning(fmt::format("{}: {}", step.plan().name, undeclared));
    }
    if (step.translator == nullptr) warn_of_other_linkage(step);
    const PackagePlan& plan = step.plan();
    add_label(context_.store, package.root.filename(),
              {plan.name, plan.origin, plan.version, plan.key, plan.digest.str()});
  }

  void warn_of_machine_copies(const Step& step) const {
    for (const std::string& file : step.machine->shown_files_in(step.record)) {
      const auto is_locked_copy = [&](const PackageContents& contents) {
        const auto has_header = [&](const InstalledHeader& header) {
          return !header.is_folder && file.ends_with("/include/" + header.to);
        };
        return &contents != step.sources &&
               (is_library(file) ? std::ranges::count(contents.names.libraries, name_of_library(file)) > 0
                                 : std::ranges::any_of(contents.project.headers, has_header));
      };
      const auto locked = std::ranges::find_if(compiled_.nodes, is_locked_copy, &PackageNode::contents);
      if (locked == compiled_.nodes.end()) continue;
      const std::string& name = locked->plan->name;
      return context_.reporter.warning(fmt::format(
          "{} uses {}, and not the locked {}; write `needs: [{}]` in its entry", step.plan().name, file, name, name));
    }
  }

  void warn_of_other_linkage(const Step& step) const {
    const std::optional<Linkage> wanted = step.package->variant.linkage;
    for (const Component& component : wanted ? std::span(step.result->components) : std::span<const Component>()) {
      const bool is_default = std::ranges::count(step.result->default_components, component.name) > 0;
      if (!is_default || component.location.empty() || is_shared(component) == (wanted == Linkage::shared)) continue;
      return context_.reporter.warning(finding(
          Check::linkage,
          fmt::format("{}: its build does not make {} a {} library; it may have an option for that", step.plan().name,
                      component.name, linkage_names().at(static_cast<std::size_t>(*wanted)))));
    }
  }

  // It gives false once an overlooked package has come to light.
  [[nodiscard]] bool compile_all(const std::vector<Step*>& missing) {
    const ResultMaker maker(compiled_.nodes, packages_, request_, context_, finder_);
    std::vector<ScheduledBuild> builds;
    std::map<const Step*, std::size_t> numbers;
    for (Step* step : missing) {
      const auto run = [this, &maker, step] {
        maker.compile(*step);
        if (!step->result || has_missed_a_package(*step)) return false;
        take_result(*step);
        return true;
      };
      numbers[step] = builds.size();
      builds.push_back({.label = step->label(), .cost = guessed_cost(*step), .run = run, .follow_up = [this, step] {
                          finder_.push(*step);
                        }});
      for (const Step* below : step->below) {
        if (numbers.contains(below)) builds.back().needs.push_back(numbers.at(below));
      }
    }
    // There are more builds than jobs, since a build holds no slot while it installs or archives.
    return run_builds(builds, std::min(request_.jobs * 3 / 2, kMostBuildsAtOnce), context_.reporter);
  }

  std::span<const PackagePlan> packages_;
  const CompileRequest& request_;
  const FetchContext& context_;
  CompiledPackages compiled_;
  std::vector<PackageNode*> order_;
  CompilerProbe probe_;
  FileHashes hashes_;
  ResultFinder finder_;
  std::deque<ProbedToolchain> toolchains_;  // one for each of the project's configurations
  std::map<std::string, ProbedToolchain> by_configuration_;
  std::optional<ProbedToolchain> host_;
  std::map<const ProbedToolchain*, Machine> machines_;
  std::deque<Step> steps_;  // each after those below it
  std::map<std::pair<const PackageNode*, const ProbedToolchain*>, const Step*> known_;
  std::map<const Step*, ReadyPackage*> tools_;
};

void update_link(const fs::path& link, const fs::path& target) {
  std::error_code error;
  if (fs::read_symlink(link, error) == target) return;
  create_folders(link.parent_path());
  remove_tree(link);
  link_or_copy(target, link);
}

}  // namespace

std::set<std::string> CompiledPackages::results() const {
  std::set<std::string> folders;
  for (const ReadyPackage& package : all) {
    if (package.contents.is_compiled) folders.insert(package.root.filename());
  }
  return folders;
}

void CompiledPackages::link_sources(const fs::path& folder, const Store& store) const {
  // Copies of all sources would cost each build folder too much.
  if (!kMakesSymlinks) return;
  for (const ReadyPackage& package : all) {
    if (package.contents.is_compiled)
      update_link(folder / fs::path(debug_name_of_sources(*package.plan, package.key)).filename(),
                  tree_of(*package.plan, store));
    update_link(folder / fs::path(package.debug_name).filename(), package.root);
  }
}

CompiledPackages compile_packages(std::span<const PackagePlan> packages, std::span<const fs::path> roots,
                                  const CompileRequest& request, const FetchContext& context) {
  const auto asks_for_it = [](const PackagePlan& package) { return package.overlay.build == BuildMode::cached; };
  std::vector<PackageNode> nodes;
  for (std::size_t i = 0; i < packages.size(); ++i) {
    const PackagePlan& package = packages[i];
    BuildVariant variant = variant_of(package, request.variant);
    // A folder that stands in for a compiled package is a subproject, and must not change what is linked.
    const bool stands_in = package.is_local() && !package.overridden_to.empty() && !is_path(package.key);
    if (stands_in && (package.overlay.build ? package.overlay.build : request.policy) == BuildMode::cached)
      variant.linkage = preferred_linkage(package, variant);
    nodes.push_back({.plan = &package, .root = roots[i], .variant = std::move(variant)});
  }
  if (request.policy == BuildMode::subproject && std::ranges::none_of(packages, asks_for_it))
    return {.nodes = std::move(nodes)};
  // Each round knows of more lookups than the last, so they come to an end.
  for (;;) {
    if (auto compiled = CompileStage(packages, nodes, request, context).run()) return std::move(*compiled);
  }
}

}  // namespace stax

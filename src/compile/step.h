#pragma once

#include <atomic>
#include <span>

#include "compile/build_cache.h"
#include "compile/compile.h"

namespace stax {

// One package for one toolchain.
struct Step {
  ReadyPackage* package = nullptr;  // its root and contents are those of its sources, until it has a result
  const PackageContents* sources = nullptr;
  fs::path tree;  // the files that `inputs` stand for
  const ProbedToolchain* toolchain = nullptr;
  const Translator* translator = nullptr;
  std::vector<Dependency> needs;
  std::vector<const Step*> below;  // direct or not, each after its own
  KeyInputs inputs;
  bool is_compiled = false;
  bool is_private = false;  // made from local files, which are not for the build cache

  std::optional<BuildResult> result;
  bool was_refused = false;  // the build cache has a bad result for it
  bool was_fetched = false;
  bool was_untrusted = false;  // the store had a result for it that `trust` refuses

  [[nodiscard]] const PackagePlan& plan() const { return *package->plan; }
  // Such as "zlib 1.3.1 (Debug)".
  [[nodiscard]] std::string label() const;
};

// Gives steps their results. Any thread may call it, each for another step.
class ResultMaker {
 public:
  ResultMaker(std::span<const PackagePlan> packages, const CompileRequest& request, const FetchContext& context,
              const CompilerProbe& probe);

  // A rule also holds for what was fetched before it was written, and for what was compiled against that.
  void evict_if_untrusted(Step& step) const;
  // Each sets the step's result if it can.
  void take_from_store(Step& step) const;
  void take_from_cache(Step& step);
  // Those below it have their contents by now.
  void compile(Step& step, const JobSlots& slots);
  void push(const Step& step);

  // Where builds run: a path that no makefile would split.
  [[nodiscard]] fs::path scratch_folder() const;

 private:
  [[nodiscard]] std::string why_outdated(const MachineUse& machine, const Toolchain& toolchain) const;
  void report_miss(const Step& step) const;
  [[nodiscard]] Environment environment_for(const Step& step) const;
  [[nodiscard]] MachineUse machine_use_of(const PackageBuild& build, const Step& step) const;
  void keep(PackageBuild& build, Step& step) const;
  void warn_of_outage(const Error& error);

  std::span<const PackagePlan> packages_;
  const CompileRequest& request_;
  const FetchContext& context_;
  const CompilerProbe& probe_;
  std::optional<BuildCache> cache_;
  std::atomic<bool> is_cache_down_ = false;
};

}  // namespace stax

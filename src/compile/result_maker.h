#pragma once

#include <span>

#include "compile/launchers.h"
#include "compile/result_finder.h"

namespace stax {

// Compiles steps. Any thread may call it, each for another step.
class ResultMaker {
 public:
  ResultMaker(std::span<const PackageNode> nodes, std::span<const PackagePlan> packages, const CompileRequest& request,
              const FetchContext& context, const ResultFinder& finder);

  // Those below it have their contents by now. It compiles nothing if another run has just done that. The step
  // is left without a result if its build has asked for an overlooked package.
  void compile(Step& step) const;

 private:
  [[nodiscard]] Environment environment_for(const Step& step) const;
  void build_until_done(Step& step, const BuildLog& log) const;
  [[nodiscard]] Error with_advice(const Error& error, const PackageBuild& build, const Step& step) const;
  void keep(PackageBuild& build, Step& step) const;

  std::span<const PackageNode> nodes_;
  std::span<const PackagePlan> packages_;
  const CompileRequest& request_;
  const FetchContext& context_;
  const ResultFinder& finder_;
  SharedLaunchers launchers_;
};

// The error for what `policy: {undeclared: deny}` does not allow.
[[nodiscard]] Error denial(const PackagePlan& package, const std::string& undeclared);

}  // namespace stax

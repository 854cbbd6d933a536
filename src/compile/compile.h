#pragma once

#include <deque>
#include <functional>
#include <optional>
#include <set>
#include <span>
#include <vector>

#include "compile/compile_plan.h"
#include "compile/package_build.h"
#include "fetch/materialise.h"
#include "oci/cache_repository.h"
#include "trust/keys.h"

// The compile stage: each package with sources comes from the store, else from the build cache, else from its own
// build.
namespace stax {

// Turns the project of one package into the input of another build tool, in place of compiling it. That gives a
// result like any other.
struct Translator {
  std::string package;
  KeyInputs inputs;  // its own
  std::function<void(PackageBuild&)> run;
};

struct CompileRequest {
  std::optional<BuildMode> policy;  // see plan_compiling
  Policy::Undeclared undeclared = Policy::Undeclared::warn;
  CacheRepository* build_cache = nullptr;
  BuildVariant variant;  // the policy's
  // Gives the toolchain for a configuration, or without one those for all the project's configurations. It is called
  // only if there is something to compile.
  std::function<std::vector<Toolchain>(const std::string& configuration)> toolchains;
  CMakeWriter write_cmake;
  std::optional<Translator> translator;
  // Says how to get the libraries that a build lacks. It gives nothing if it knows of none of them.
  std::function<std::string(std::span<const BuildLookup>)> how_to_get;
  Strings leave_out;  // the build has these already; they are compiled only if another needs them
  std::optional<SigningKey> signing_key;
  bool may_run = true;  // else all has to be in the store
  std::size_t jobs = 1;
};

struct CompiledPackages {
  std::vector<PackageNode> nodes;  // in the order of the plans
  std::deque<ReadyPackage> all;

  // For a GC root.
  [[nodiscard]] std::set<std::string> results() const;
  // Makes the links by which a debugger finds the sources. `folder` is what it will take for kSourceLinks.
  void link_sources(const fs::path& folder, const Store& store) const;
};

[[nodiscard]] CompiledPackages compile_packages(std::span<const PackagePlan> packages, std::span<const fs::path> roots,
                                                const CompileRequest& request, const FetchContext& context);

}  // namespace stax

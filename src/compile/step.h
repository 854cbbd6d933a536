#pragma once

#include <optional>

#include "compile/build_cache.h"
#include "compile/compile.h"

namespace stax {

// One package for one toolchain.
struct Step {
  ReadyPackage* package = nullptr;  // its root and contents are those of its sources, until it has a result
  const PackageContents* sources = nullptr;
  fs::path tree;  // the files that `inputs` stand for
  const ProbedToolchain* toolchain = nullptr;
  const Machine* machine = nullptr;
  const Translator* translator = nullptr;
  std::vector<Dependency> needs;
  std::vector<const Step*> below;  // direct or not, each after its own
  KeyInputs inputs;
  bool is_compiled = false;
  bool is_private = false;  // made from local files, which are not for the build cache

  std::optional<BuildResult> result;
  Record record;
  std::string record_id;       // of its result, or of the one that is to be fetched
  std::string interface_hash;  // likewise
  std::vector<CachedResult> cached;
  bool was_refused = false;  // the build cache has a bad result for it
  bool was_fetched = false;

  [[nodiscard]] const PackagePlan& plan() const { return *package->plan; }
  // Such as "zlib 1.3.1 (Debug)".
  [[nodiscard]] std::string label() const;
  // What the record of a step above it has for it, under Lookup::dependency or Lookup::interface_of_dependency.
  [[nodiscard]] std::string state_for(Lookup lookup) const;
  // Why a result with this record would be wrong here. Empty if it is right.
  [[nodiscard]] std::string difference_from(const Record& other) const;
};

}  // namespace stax

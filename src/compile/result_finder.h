#pragma once

#include <span>

#include "compile/step.h"

namespace stax {

// Looks for the results of steps in the store and in the build cache, and pushes them there. Any thread may call it,
// each for another step.
class ResultFinder {
 public:
  ResultFinder(const CompileRequest& request, const FetchContext& context);

  // A rule also holds for what was fetched before it was written, and for what was compiled against that.
  void evict_untrusted(std::span<Step* const> steps) const;
  // These set the result of a step if they can. That takes the results of those below it.
  void take_from_store(Step& step) const;
  // Each step comes after those below it.
  void take_from_cache(std::span<Step* const> steps) const;
  // For a step that has waited for others to be compiled. The build cache is not asked again.
  void take_from_either(Step& step) const;

  // One that differs from what the step needs only by its dependencies. It brings that into the store. Empty if there
  // is none.
  [[nodiscard]] fs::path result_to_rebuild(const Step& step) const;

  void push(const Step& step) const;
  // Says that the step has to be compiled, and why no result fits.
  void report_miss(const Step& step) const;

 private:
  // Gives the step the id of a record that fits, if its key has one in the store or among those known of the cache.
  void choose(Step& step) const;
  [[nodiscard]] Strings changes_from_nearest_key(const Step& step) const;
  void look_up(std::span<Step* const> steps, const std::function<Strings(const Step&)>& ids_for) const;
  void fetch(Step& step) const;

  const CompileRequest& request_;
  const FetchContext& context_;
  std::optional<BuildCache> cache_;
};

}  // namespace stax

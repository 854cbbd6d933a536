#include "compile/result_finder.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/temporary.h"
#include "base/text.h"
#include "base/worker_pool.h"
#include "trust/verifier.h"

namespace stax {
namespace {

constexpr std::size_t kChangesInALine = 3;

bool waits_for_others(const Step& step) {
  return std::ranges::any_of(step.below,
                             [](const Step* other) { return other->is_compiled && other->record_id.empty(); });
}

}  // namespace

ResultFinder::ResultFinder(const CompileRequest& request, const FetchContext& context)
    : request_(request), context_(context) {
  if (request.build_cache == nullptr) return;
  cache_.emplace(context, *request.build_cache, request.signing_key);
  if (request.build_cache->pushes() && !request.signing_key && context.verifier.covers(request.build_cache->name()))
    context.reporter.warning("`trust` will refuse what is pushed to the build cache, as STAX_SIGNING_KEY is not set");
}

void ResultFinder::evict_untrusted(std::span<Step* const> steps) const {
  std::set<const Step*> untrusted;
  for (const Step* step : steps) {
    const bool is_above_one =
        std::ranges::any_of(step->below, [&](const Step* other) { return untrusted.contains(other); });
    for (const fs::path& folder : results_of(context_.store, step->package->key)) {
      const auto origin = origin_of_result(folder);
      try {
        if (origin)
          context_.verifier.require(
              {.repository = origin->repository, .digest = origin->digest.value(), .item = folder.filename()}, "it");
        if (origin || !is_above_one) continue;
      } catch (const Error& error) {
        if (!request_.may_run || (error.kind() != ErrorKind::integrity && error.kind() != ErrorKind::unavailable))
          throw;
        context_.reporter.warning(fmt::format("dropping the entry for {}, which came from the build cache {}: {}",
                                              step->label(), origin.value().repository.str(), error.cause()));
        untrusted.insert(step);
      }
      discard(folder, context_.store.staging_folder());
    }
  }
}

void ResultFinder::take_from_store(Step& step) const {
  if (step.result || waits_for_others(step)) return;
  const Digest& key = step.package->key;
  for (const fs::path& folder : results_of(context_.store, key)) {
    try {
      Record record = record_of_result(folder);
      if (!step.difference_from(record).empty()) continue;
      step.result = read_result(folder, key, step.toolchain->places);
      step.record = std::move(record);
      step.record_id = step.record.id();
      step.interface_hash = step.result->interface_hash;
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

void ResultFinder::choose(Step& step) const {
  if (!step.record_id.empty() || waits_for_others(step)) return;
  take_from_store(step);
  const auto fits = [&](const CachedResult& other) { return step.difference_from(other.record).empty(); };
  if (const auto found = std::ranges::find_if(step.cached, fits); !step.result && found != step.cached.end()) {
    step.record_id = found->record_id;
    step.interface_hash = found->interface_hash;
  }
}

// It asks for the results of all steps in one wave.
void ResultFinder::look_up(std::span<Step* const> steps, const std::function<Strings(const Step&)>& ids_for) const {
  struct Request {
    Step* step = nullptr;
    std::string id;
    std::optional<CachedResult> answer;
  };
  std::vector<Request> requests;
  for (Step* step : steps) {
    for (const std::string& id : step->is_private || !step->record_id.empty() ? Strings{} : ids_for(*step)) {
      if (std::ranges::count(step->cached, id, &CachedResult::record_id) == 0) requests.push_back({step, id});
    }
  }
  parallel_for(requests.size(), context_.jobs, [&](std::size_t i) {
    Request& request = requests[i];
    request_.build_cache->attempt(fmt::format("not using the entry for {} in", request.step->label()), [&] {
      auto answer = cache_->find(request.step->inputs, request.id);
      // A record has stax read the files that it names, so it must be trusted first.
      if (answer) cache_->verify(request.step->inputs, *answer);
      request.answer = std::move(answer);
    });
  });
  for (Request& request : requests) {
    if (request.answer) request.step->cached.push_back(std::move(*request.answer));
  }
  for (Step* step : steps) choose(*step);
}

void ResultFinder::fetch(Step& step) const {
  const auto chosen = std::ranges::find(step.cached, step.record_id, &CachedResult::record_id);
  if (step.result || chosen == step.cached.end()) return;
  step.was_fetched = request_.build_cache->attempt(fmt::format("not using the entry for {} in", step.label()), [&] {
    try {
      cache_->fetch(step.inputs, *chosen, step.toolchain->places);
    } catch (const Error& error) {
      if (error.kind() != ErrorKind::absent) throw;
      throw Error(ErrorKind::integrity, error.cause());
    }
  });
  if (step.was_fetched) return context_.reporter.status(fmt::format("fetched {} from the build cache", step.label()));
  step.was_refused = true;
  step.cached.erase(chosen);
}

void ResultFinder::take_from_cache(std::span<Step* const> steps) const {
  if (!cache_) return;
  look_up(steps, [](const Step&) { return Strings{""}; });
  look_up(steps, [](const Step& step) { return step.cached.empty() ? Strings{} : step.cached.front().others; });
  look_up(steps, [&](const Step& step) {
    Strings ids;
    // Each change of a dependency adds to the list, and none of its entries is likely to fit a new one.
    if (!step.cached.empty() && !waits_for_others(step))
      request_.build_cache->attempt("cannot list", [&] { ids = cache_->record_ids(step.inputs); });
    return ids;
  });
  parallel_for(steps.size(), context_.jobs, [&](std::size_t i) { fetch(*steps[i]); });
  // A download may have failed, and a result is of no use without those below it.
  for (Step* step : steps) {
    step->result.reset();
    step->record_id.clear();
    take_from_store(*step);
  }
}

void ResultFinder::take_from_either(Step& step) const {
  choose(step);
  if (step.result || !cache_) return;
  fetch(step);
  step.record_id.clear();
  take_from_store(step);
}

fs::path ResultFinder::result_to_rebuild(const Step& step) const {
  if (step.below.empty() || step.translator != nullptr) return {};
  const auto fits = [&](const Record& record) { return step.machine->difference_from(record).empty(); };
  // A key vouches only for its own builds.
  const bool takes_foreign_objects = !request_.signing_key;
  const auto newest = [&] {
    fs::path found;
    for (const fs::path& folder : results_of(context_.store, step.package->key)) {
      if (fits(record_of_result(folder)) && (takes_foreign_objects || !origin_of_result(folder))) found = folder;
    }
    return found;
  };
  const auto cached = std::ranges::find_if(step.cached, fits, &CachedResult::record);
  if (takes_foreign_objects && cached != step.cached.end() && newest().empty()) {
    request_.build_cache->attempt(fmt::format("not using the objects of {} in", step.label()),
                                  [&] { cache_->fetch(step.inputs, *cached, step.toolchain->places); });
  }
  return newest();
}

void ResultFinder::push(const Step& step) const {
  if (!cache_ || !request_.build_cache->pushes() || step.is_private || step.was_fetched || !step.result ||
      !step.result->is_shareable)
    return;
  if (request_.signing_key && origin_of_result(step.package->root)) return;  // A key vouches only for its own builds.
  request_.build_cache->attempt_push(step.label(), [&] {
    if (!step.was_refused && cache_->has(step.inputs, step.record_id)) return;
    cache_->push(step.inputs, step.record, step.interface_hash);
    context_.reporter.status(fmt::format("pushed {} to the build cache", step.label()));
  });
}

void ResultFinder::report_miss(const Step& step) const {
  Strings changes;
  for (const CachedResult& other : step.cached) changes = {step.difference_from(other.record)};
  for (const fs::path& folder : results_of(context_.store, step.package->key))
    changes = {step.difference_from(record_of_result(folder))};
  if (changes.empty()) changes = changes_from_nearest_key(step);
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

Strings ResultFinder::changes_from_nearest_key(const Step& step) const {
  std::vector<KeyInputs> others = stored_inputs(context_.store, step.plan().published_name);
  if (cache_) {
    request_.build_cache->attempt(
        "cannot list", [&] { std::ranges::move(cache_->inputs_of_others(step.inputs), std::back_inserter(others)); });
  }
  std::optional<Strings> nearest;
  for (const KeyInputs& other : others) {
    if (other.value_of(kOutputInput) != step.inputs.value_of(kOutputInput)) continue;
    if (Strings changes = step.inputs.changes_from(other); !nearest || changes.size() < nearest->size())
      nearest = std::move(changes);
  }
  return nearest.value_or(Strings{});
}

}  // namespace stax

#include "fetch/materialise.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/inputs.h"
#include "base/progress_stream.h"
#include "base/text.h"
#include "base/worker_pool.h"
#include "fetch/layer_downloads.h"
#include "fetch/request_limit.h"
#include "model/layers.h"
#include "store/gc_roots.h"
#include "store/patching.h"
#include "store/size_limit.h"
#include "store/tree_hash.h"

namespace stax {
namespace {

// Runs `step`, and tells in its errors which package they are about.
template <typename Step>
auto on_behalf_of(const PackagePlan& package, const Step& step) {
  try {
    return step();
  } catch (const Error& error) {
    throw error.within("declared at " + package.declared_at);
  }
}

void fetch(const PackagePlan& package, LayerDownloads& downloads, const FetchContext& context) {
  context.store.add(*package.content, [&](const Descriptor& layer) {
    return std::make_unique<ProgressStream>(downloads.open(*package.repository, layer), package.name, layer.size,
                                            context.reporter);
  });
  for (const Descriptor& layer : package.content->layers) context.store.note_seen_in(layer.digest, *package.repository);
  context.reporter.status("fetched " + package.key);
}

void fetch_missing(std::span<const PackagePlan> packages, const FetchContext& context) {
  std::vector<const PackagePlan*> missing;
  for (const PackagePlan& package : packages) {
    if (!package.content || context.store.has(*package.content)) continue;
    on_behalf_of(package, [&] { check_download_size(package.content->layers); });
    missing.push_back(&package);
  }
  // The largest takes longest, so it starts first.
  std::ranges::stable_sort(missing, std::greater{},
                           [](const PackagePlan* package) { return download_size(package->content->layers); });

  const std::size_t jobs = context.jobs;
  LayerDownloads downloads(context.registry, context.store, requests_at_once(jobs));
  for (const PackagePlan* package : missing) downloads.expect(*package->repository, *package->content);
  parallel_for(missing.size(), jobs,
               [&](std::size_t i) { on_behalf_of(*missing[i], [&] { fetch(*missing[i], downloads, context); }); });
}

fs::path original_of(const PackagePlan& package, const Store& store) {
  if (package.git) return store.packages_folder() / digest_of_commit(package.git->commit).hex();
  return package.content ? store.folder_of(*package.content) : package.folder;
}

Digest identity_of(const PackagePlan& package, const Inputs& inputs) {
  if (package.content) return package.content->manifest;
  return package.git ? digest_of_commit(package.git->commit) : hash_tree(package.folder, {".git", ".stax"}, inputs);
}

PatchedTree patched(const PackagePlan& package, const Store& store, const Inputs& inputs = {}) {
  return {.original = original_of(package, store),
          .identity = identity_of(package, inputs),
          .extracted = package.overlay.extract,
          .subdir = package.overlay.subdir,
          .patches = package.overlay.patches};
}

void require_subdir(const PackagePlan& package, const fs::path& tree, const Inputs& inputs) {
  const std::string& subdir = package.overlay.subdir;
  if (subdir.empty() || (inputs.leads_inside(tree / subdir, inputs.real_path(tree)) && inputs.is_folder(tree / subdir)))
    return;
  throw Error(ErrorKind::unusable, fmt::format("{} has no folder '{}' of its own", package.key, subdir),
              fmt::format("correct `subdir`; the package's root holds: {}", join(list_folder(tree), ", ")));
}

// Gives what tree_of would, without hashing a patched local package again.
fs::path apply_overlay(const PackagePlan& package, const FetchContext& context) {
  if (package.git) static_cast<void>(context.git.checkout(*package.git));
  fs::path original = original_of(package, context.store);
  require_subdir(package, original, context.inputs);
  if (package.overlay.patches.empty()) return original;
  const PatchedTree patching = patched(package, context.store, context.inputs);
  patching.add_to(context.store, context.environment);
  fs::path tree = patching.folder_in(context.store);
  require_subdir(package, tree, context.inputs);  // a patch may have put a link in its place
  return tree;
}

void label(const PackagePlan& package, const fs::path& tree, const Store& store) {
  if (package.is_used_in_place()) return;
  const Label label{.name = package.name,
                    .origin = package.origin,
                    .version = package.version,
                    .key = package.key,
                    .digest = package.digest.str()};
  if (package.folder.empty()) add_label(store, original_of(package, store).filename(), label);
  if (!package.overlay.patches.empty()) add_label(store, tree.filename(), label);
}

}  // namespace

fs::path tree_of(const PackagePlan& package, const Store& store) {
  return package.overlay.patches.empty() ? original_of(package, store) : patched(package, store).folder_in(store);
}

fs::path root_of(const PackagePlan& package, const Store& store) {
  return package.root_within(tree_of(package, store));
}

std::vector<fs::path> materialise(std::span<const PackagePlan> packages, const FetchContext& context) {
  const StoreLease lease(context.store);
  fetch_missing(packages, context);
  std::vector<fs::path> roots;
  for (const PackagePlan& package : packages) {
    const fs::path tree = on_behalf_of(package, [&] { return apply_overlay(package, context); });
    label(package, tree, context.store);
    roots.push_back(package.root_within(tree));
  }
  return roots;
}

}  // namespace stax

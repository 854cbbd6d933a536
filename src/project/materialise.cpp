#include "project/materialise.h"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "base/glob.h"
#include "base/progress_stream.h"
#include "base/text.h"
#include "base/worker_pool.h"
#include "store/ledger.h"
#include "store/patching.h"

namespace stax {
namespace {

std::uint64_t download_size(const Blueprint* package) {
  const auto& layers = package->content->layers;
  return std::accumulate(layers.begin(), layers.end(), std::uint64_t{0},
                         [](std::uint64_t sum, const Descriptor& layer) { return sum + layer.size; });
}

// Runs `step`, and tells in its errors which package they are about.
template <typename Step>
void on_behalf_of(const Blueprint& package, const Step& step) {
  try {
    step();
  } catch (const Error& error) {
    throw error.within("declared at " + package.declared_at);
  }
}

void fetch(const Blueprint& package, Project& project) {
  project.store().add(*package.content, [&](const Descriptor& layer) {
    return std::make_unique<ProgressStream>(project.registry().blob(*package.repository, layer), package.name,
                                            layer.size, project.context().reporter);
  });
  for (const Descriptor& layer : package.content->layers)
    project.store().note_seen_in(layer.digest, *package.repository);
  project.context().reporter.status("fetched " + package.key);
}

fs::path original_of(const Blueprint& package, const Store& store) {
  if (package.git) return store.packages_folder() / digest_of_commit(package.git->commit).hex();
  return package.content ? store.folder_of(*package.content) : package.folder;
}

Digest identity_of(const Blueprint& package) {
  if (package.content) return package.content->manifest;
  return package.git ? digest_of_commit(package.git->commit) : hash_tree(package.folder, {".git", ".stax"});
}

PatchedTree patched(const Blueprint& package, const Store& store) {
  return {.original = original_of(package, store),
          .identity = identity_of(package),
          .extracted = package.adaptation.extract,
          .subdir = package.adaptation.subdir,
          .patches = package.adaptation.patches};
}

void adapt(const Blueprint& package, Project& project) {
  if (package.git) static_cast<void>(project.git().checkout(*package.git));
  const std::string& subdir = package.adaptation.subdir;
  if (!subdir.empty()) {
    const fs::path original = fs::canonical(original_of(package, project.store()));
    const fs::path inner = fs::weakly_canonical(original / subdir);
    if (!fs::is_directory(inner) || !stays_inside(inner.lexically_relative(original))) {
      throw Error(ErrorKind::unusable, fmt::format("{} has no folder '{}' of its own", package.key, subdir),
                  fmt::format("correct `subdir`; the package's root holds: {}", join(list_folder(original), ", ")));
    }
  }
  if (!package.adaptation.patches.empty())
    patched(package, project.store()).add_to(project.store(), project.context().environment);
}

void label(const Blueprint& package, const Store& store) {
  if (package.is_used_in_place()) return;
  const Label label{.name = package.name,
                    .origin = package.origin,
                    .version = package.version,
                    .key = package.key,
                    .digest = package.digest.str()};
  if (package.folder.empty()) add_label(store, original_of(package, store).filename(), label);
  if (!package.adaptation.patches.empty()) add_label(store, tree_of(package, store).filename(), label);
}

}  // namespace

fs::path tree_of(const Blueprint& package, const Store& store) {
  return package.adaptation.patches.empty() ? original_of(package, store) : patched(package, store).folder_in(store);
}

fs::path root_of(const Blueprint& package, const Store& store) { return package.root_within(tree_of(package, store)); }

std::vector<fs::path> materialise(std::span<const Blueprint> packages, Project& project) {
  const StoreLease lease(project.store());
  std::vector<const Blueprint*> missing;
  for (const Blueprint& package : packages) {
    if (package.content && !project.store().has(*package.content)) missing.push_back(&package);
  }
  // The largest takes longest, so it starts first.
  std::ranges::stable_sort(missing, std::greater{}, download_size);
  parallel_for(missing.size(), project.context().settings.jobs,
               [&](std::size_t i) { on_behalf_of(*missing[i], [&] { fetch(*missing[i], project); }); });

  std::vector<fs::path> roots;
  for (const Blueprint& package : packages) {
    on_behalf_of(package, [&] { adapt(package, project); });
    label(package, project.store());
    roots.push_back(root_of(package, project.store()));
  }
  return roots;
}

}  // namespace stax

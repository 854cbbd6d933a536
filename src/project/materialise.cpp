#include "project/materialise.h"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "base/worker_pool.h"

namespace stax {
namespace {

std::uint64_t download_size(const Blueprint* package) {
  const auto& layers = package->content->layers;
  return std::accumulate(layers.begin(), layers.end(), std::uint64_t{0},
                         [](std::uint64_t sum, const Descriptor& layer) { return sum + layer.size; });
}

void fetch(const Blueprint& package, Project& project) {
  try {
    project.store().add(*package.content,
                        [&](const Descriptor& layer) { return project.registry().blob(*package.repository, layer); });
  } catch (const Error& error) {
    throw error.within("declared at " + package.declared_at);
  }
  project.context().reporter.status("fetched " + package.key);
}

}  // namespace

fs::path root_of(const Blueprint& package, const Store& store) {
  return package.content ? store.folder_of(*package.content) : package.folder;
}

std::vector<fs::path> materialise(std::span<const Blueprint> packages, Project& project) {
  std::vector<const Blueprint*> missing;
  for (const Blueprint& package : packages) {
    if (package.content && !project.store().has(*package.content)) missing.push_back(&package);
  }
  // The largest takes longest, so it starts first.
  std::ranges::stable_sort(missing, std::greater{}, download_size);
  parallel_for(missing.size(), project.context().settings.jobs, [&](std::size_t i) { fetch(*missing[i], project); });

  std::vector<fs::path> roots;
  for (const Blueprint& package : packages) roots.push_back(root_of(package, project.store()));
  return roots;
}

}  // namespace stax

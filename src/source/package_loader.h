#pragma once

#include <future>
#include <map>
#include <string>

#include "base/worker_pool.h"
#include "oci/registry.h"
#include "resolve/package_source.h"
#include "store/store.h"

namespace stax {

// The real world as the resolver sees it. What it is told to expect, it fetches in the background.
class PackageLoader final : public PackageSource {
 public:
  PackageLoader(Registry& registry, const Store& store, std::size_t requests_at_once)
      : registry_(registry), store_(store), pool_(requests_at_once) {}

  const Package& fetch(const Reference& reference) override;
  const Package& local(const fs::path& folder) override;
  void expect(const Reference& reference) override;

 private:
  // Deferred: it runs on the first thread that waits for it.
  using Answer = std::shared_future<Package>;

  std::pair<const Answer&, bool> answer_for(const Reference& reference);

  Registry& registry_;
  const Store& store_;
  std::map<std::string, Answer> fetched_;
  std::map<fs::path, Package> local_;
  WorkerPool pool_;
};

// A folder as a package. It needs no manifest.
[[nodiscard]] Package read_local_package(const fs::path& folder);

}  // namespace stax

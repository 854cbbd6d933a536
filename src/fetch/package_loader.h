#pragma once

#include <future>
#include <map>
#include <set>
#include <string>

#include "base/inputs.h"
#include "base/worker_pool.h"
#include "fetch/archive_client.h"
#include "git/git_client.h"
#include "oci/registry.h"
#include "resolve/package_source.h"
#include "store/store.h"

namespace stax {

// The real world as the resolver sees it. What it is told to expect, it fetches in the background.
class PackageLoader final : public PackageSource {
 public:
  PackageLoader(Registry& registry, GitClient& git, ArchiveClient& archives, const Store& store,
                std::size_t requests_at_once, Inputs inputs = {})
      : registry_(registry), git_(git), archives_(archives), store_(store), inputs_(inputs), pool_(requests_at_once) {}

  const Package& fetch(const Source& source) override;
  const Package& local(const fs::path& folder) override;
  const Strings& tags(const Source& source) override;
  void expect(const Source& source) override;
  void expect_tags(const Source& source) override;

  // Takes this for the local package in its folder, whatever is on the disk: an edit is tried before it is saved.
  void substitute(const Package& package) { local_.insert_or_assign(package.folder, package); }
  // An archive without a checksum would otherwise be downloaded again.
  void take_archives_of(const PackageLoader& other);
  // Groups count in the members of a workspace, and in no other package.
  void keep_groups_of(const fs::path& member) { members_.insert(member); }

 private:
  // Deferred: each runs on the first thread that waits for it.
  template <typename Answer>
  using Answers = std::map<std::string, std::shared_future<Answer>>;

  // The second is whether it is asked for the first time.
  std::pair<const std::shared_future<Package>&, bool> package_answer(const Source& source);
  std::pair<const std::shared_future<Strings>&, bool> tags_answer(const Source& source);

  Registry& registry_;
  GitClient& git_;
  ArchiveClient& archives_;
  const Store& store_;
  Inputs inputs_;
  Answers<Package> fetched_;
  Answers<Strings> tags_;
  std::map<fs::path, Package> local_;
  std::set<fs::path> members_;
  WorkerPool pool_;
};

// A folder as a package. It needs no manifest.
[[nodiscard]] Package read_local_package(const fs::path& folder, const Inputs& inputs = {});

}  // namespace stax

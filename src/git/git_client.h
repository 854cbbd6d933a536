#pragma once

#include <mutex>
#include <set>
#include <string>
#include <vector>

#include "base/environment.h"
#include "base/once_per_key.h"
#include "base/reporter.h"
#include "git/gitlinks.h"
#include "git/refs.h"
#include "model/description.h"
#include "model/git_source.h"
#include "oci/cache_repository.h"
#include "store/store.h"

namespace stax {

class ScratchRepository;
class VendoredRepository;

struct Checkout {
  std::string commit;
  fs::path folder;  // in the store
};

// Brings commits into the store. Calls block, and any number of threads may make them at once.
class GitClient {
 public:
  // A `layout` that is not null stands in for every git server.
  GitClient(const Environment& environment, const Store& store, Reporter& reporter, Registry* layout, bool offline,
            CacheRepositoryFinder cache)
      : environment_(environment),
        store_(store),
        reporter_(reporter),
        layout_(layout),
        offline_(offline),
        cache_(std::move(cache)) {}

  [[nodiscard]] Strings tags(const std::string& url);
  [[nodiscard]] bool has_ref(const GitSource& source) { return find_ref(refs(source.url), source.rev).has_value(); }
  // Runs no git for a commit that the store has.
  [[nodiscard]] Checkout checkout(const GitSource& source);

  // The rest take a source that has its commit.
  [[nodiscard]] Gitlinks gitlinks(const GitSource& source);
  [[nodiscard]] std::string commit_object(const GitSource& source);
  // In seconds since 1970.
  [[nodiscard]] std::int64_t commit_time(const GitSource& source);
  // As known_ref, but it asks the server if the store cannot tell.
  [[nodiscard]] std::string ref_of(const GitSource& source);
  // Brings objects of Git LFS into the store. If some do not arrive, it keeps the others and then throws.
  void fetch_lfs_objects(const GitSource& source, std::vector<Descriptor> objects);
  // Copies the commit and its objects in Git LFS into a layout, where `revs` then lead to it. One call at a time for
  // each layout.
  void vendor(const GitSource& source, const Strings& revs, Registry& destination);
  // Likewise into the build cache, unless that has them. No other call may be under way.
  void push_to_cache(const GitSource& source, const Strings& revs, CacheRepository& cache);

 private:
  // Gives whether there is a build cache, and `take` has succeeded on it.
  bool take_from_cache(const std::string& url, const std::function<void(const VendoredRepository&)>& take);
  [[nodiscard]] const Refs& refs(const std::string& url);
  [[nodiscard]] std::string id_of(const GitSource& source);
  [[nodiscard]] std::string download(const GitSource& source, const std::string& id);
  [[nodiscard]] std::string fetch(const ScratchRepository& repository, const GitSource& source, const std::string& id);
  void vendor_lfs_objects(const GitSource& source, const VendoredRepository& destination);
  [[nodiscard]] fs::path folder_of(const std::string& commit) const;
  void require_network(const std::string& what) const;

  const Environment& environment_;
  const Store& store_;
  Reporter& reporter_;
  Registry* layout_;
  bool offline_;
  CacheRepositoryFinder cache_;
  std::mutex mutex_;
  std::set<std::string> refused_;  // the URLs of which the build cache lacks something, or has a bad copy
  OncePerKey<Refs> refs_;
  OncePerKey<std::string> downloads_;
};

}  // namespace stax

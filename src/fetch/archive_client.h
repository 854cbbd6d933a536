#pragma once

#include <memory>

#include "base/once_per_key.h"
#include "model/archive_source.h"
#include "model/description.h"
#include "net/http_client.h"
#include "oci/cache_repository.h"
#include "oci/credential_finder.h"
#include "oci/registry_settings.h"
#include "store/store.h"

namespace stax {

// Brings archives into the store. Calls block, and any number of threads may make them at once.
class ArchiveClient {
 public:
  // A `layout` that is not null stands in for every server.
  ArchiveClient(const Environment& environment, const Store& store, Reporter& reporter, Registry* layout, bool offline,
                CacheRepositoryFinder cache)
      : store_(store),
        reporter_(reporter),
        layout_(layout),
        offline_(offline),
        cache_(std::move(cache)),
        settings_(environment, reporter),
        credentials_(environment),
        http_(settings_, reporter) {}

  // Gives the digest of its bytes. It asks nothing about one that has its digest and is in the store.
  Digest fetch(const ArchiveSource& source);
  // Copies one that has its digest into a layout. One call at a time for each layout.
  void vendor(const ArchiveSource& source, Registry& destination);
  // Likewise into the build cache, unless that has it.
  void push_to_cache(const ArchiveSource& source, CacheRepository& cache);

 private:
  struct Body {
    std::unique_ptr<ByteStream> bytes;
    std::uint64_t size = 0;  // if it is known
  };

  Digest download(const ArchiveSource& source);
  [[nodiscard]] bool take_from_cache(const ArchiveSource& source);
  [[nodiscard]] static Body open_in_layout(const ArchiveSource& source, Registry& layout);
  void put(const ArchiveSource& source, Registry& destination, const Strings& tags);
  [[nodiscard]] Body open_on_server(const ArchiveSource& source);
  [[nodiscard]] HttpResponse ask(const Url& url, Headers headers);

  const Store& store_;
  Reporter& reporter_;
  Registry* layout_;
  bool offline_;
  CacheRepositoryFinder cache_;
  RegistrySettings settings_;
  CredentialFinder credentials_;
  HttpClient http_;
  OncePerKey<Digest> downloads_;
};

}  // namespace stax

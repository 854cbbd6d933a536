#pragma once

#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "compile/key.h"
#include "compile/record.h"
#include "fetch/materialise.h"
#include "oci/cache_repository.h"
#include "trust/keys.h"

namespace stax {

// A result that the build cache has for a key. It is not known yet whether its record fits.
struct CachedResult {
  Record record;
  std::string record_id;
  std::string interface_hash;
  Digest manifest;
  Descriptor layer;
  Strings others;  // the ids of the records that its key had when it was pushed
};

// Compiled packages in an ordinary repository. Each is an image whose annotations hold its inputs and its record, and
// whose one layer has its files. It has a tag of its own, which no other push touches. The tag of the key alone leads
// to the latest. Any thread may call it, and any failure is an Error.
class BuildCache {
 public:
  // `key` signs what is pushed.
  BuildCache(const FetchContext& context, const CacheRepository& repository, std::optional<SigningKey> key)
      : registry_(repository.registry()), repository_(repository.name()), context_(context), key_(std::move(key)) {}

  // Without an id, it gives the latest.
  [[nodiscard]] std::optional<CachedResult> find(const KeyInputs& inputs, const std::string& record_id = {}) const;
  // By the list of tags, which also has a result whose push has crossed another.
  [[nodiscard]] Strings record_ids(const KeyInputs& inputs) const;
  // Throws unless the rules of `trust` take it.
  void verify(const KeyInputs& inputs, const CachedResult& result) const;
  // Brings the result into the store.
  void fetch(const KeyInputs& inputs, const CachedResult& result, const Places& places) const;

  // With a key, only a result that it has signed counts.
  [[nodiscard]] bool has(const KeyInputs& inputs, const std::string& record_id) const;
  // From the store. It replaces what has the tags.
  void push(const KeyInputs& inputs, const Record& record, const std::string& interface_hash) const;
  // Of a few results of the same package, to explain a miss with.
  [[nodiscard]] std::vector<KeyInputs> inputs_of_others(const KeyInputs& inputs) const;

 private:
  // It asks only once.
  [[nodiscard]] Strings tags_that_start_with(const std::string& start) const;

  Registry& registry_;
  Repository repository_;
  const FetchContext& context_;
  std::optional<SigningKey> key_;
  mutable std::mutex mutex_;
  mutable std::optional<std::vector<Tag>> tags_;
};

// The manifest that a result of the store was fetched as, or has objects of. Nothing for one that was all compiled
// here.
[[nodiscard]] std::optional<Reference> origin_of_result(const fs::path& folder);
void set_origin_of_result(const fs::path& folder, const Reference& origin);

}  // namespace stax

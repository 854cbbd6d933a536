#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/reporter.h"
#include "compile/key.h"
#include "fetch/materialise.h"
#include "oci/registry.h"
#include "trust/keys.h"

namespace stax {

// Compiled packages in an ordinary repository. Each is an artifact whose config is the text of its inputs, so that the
// digest of that config is its key. Its one layer has the result's files. Any thread may call it.
class BuildCache {
 public:
  // `key` signs what is pushed.
  BuildCache(const FetchContext& context, Repository repository, std::optional<SigningKey> key)
      : registry_(context.registry),
        repository_(std::move(repository)),
        store_(context.store),
        verifier_(context.verifier),
        reporter_(context.reporter),
        key_(std::move(key)) {}

  [[nodiscard]] const Repository& repository() const noexcept { return repository_; }

  // Brings the result into the store. False if there is none; any other failure is an Error.
  [[nodiscard]] bool fetch(const KeyInputs& inputs) const;
  // With a key, only a result that it has signed counts.
  [[nodiscard]] bool has(const KeyInputs& inputs) const;
  // From the store. It replaces what has the tag.
  void push(const KeyInputs& inputs) const;
  // Of a few results of the same package, to explain a miss with. Never fails.
  [[nodiscard]] std::vector<KeyInputs> inputs_of_others(const KeyInputs& inputs) const;

 private:
  Registry& registry_;
  Repository repository_;
  const Store& store_;
  Verifier& verifier_;
  Reporter& reporter_;
  std::optional<SigningKey> key_;
};

// The manifest that a result of the store was fetched as. Nothing for one that was compiled here.
[[nodiscard]] std::optional<Reference> origin_of_result(const fs::path& folder);

}  // namespace stax

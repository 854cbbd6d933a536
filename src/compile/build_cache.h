#pragma once

#include <string>
#include <vector>

#include "base/reporter.h"
#include "compile/key.h"
#include "oci/registry.h"

namespace stax {

// Compiled packages in an ordinary repository. Each is an artifact whose config is the text of its inputs, so that the
// digest of that config is its key. Its one layer has the entry's files. Any thread may call it.
class BuildCache {
 public:
  BuildCache(Registry& registry, Repository repository, const Store& store, Reporter& reporter)
      : registry_(registry), repository_(std::move(repository)), store_(store), reporter_(reporter) {}

  [[nodiscard]] const Repository& repository() const noexcept { return repository_; }

  // Brings the entry into the store. False if there is none; any other failure is an Error.
  [[nodiscard]] bool fetch(const KeyInputs& inputs) const;
  [[nodiscard]] bool has(const KeyInputs& inputs) const;
  // From the store. It replaces what has the tag.
  void push(const KeyInputs& inputs) const;
  // Of a few entries of the same package, to explain a miss with. Never fails.
  [[nodiscard]] std::vector<KeyInputs> inputs_of_others(const KeyInputs& inputs) const;

 private:
  Registry& registry_;
  Repository repository_;
  const Store& store_;
  Reporter& reporter_;
};

}  // namespace stax

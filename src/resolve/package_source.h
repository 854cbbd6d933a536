#pragma once

#include <stax/reference.h>

#include <filesystem>

#include "model/package.h"

namespace stax {

// Resolution reads the world only through this, so tests can run any graph from memory. One thread calls it.
// Asked twice, it gives the same answer or the same error, and what it returns lives as long as it does.
class PackageSource {
 public:
  virtual ~PackageSource() = default;

  // By its digest if the reference has one, else by its tag.
  [[nodiscard]] virtual const Package& fetch(const Reference& reference) = 0;
  [[nodiscard]] virtual const Package& local(const std::filesystem::path& folder) = 0;

  // A hint that `fetch` will be asked for this. It changes no answer.
  virtual void expect(const Reference& /*reference*/) {}
};

}  // namespace stax

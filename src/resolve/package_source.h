#pragma once

#include <stax/reference.h>

#include "base/fs.h"
#include "model/package.h"

namespace stax {

// Resolution reads the world only through this, so tests can run any graph from memory. One thread calls it.
// Asked twice, it gives the same answer or the same error, and what it returns lives as long as it does.
class PackageSource {
 public:
  virtual ~PackageSource() = default;

  // From anywhere but a folder: by its digest or commit if it has one, else by its tag or `rev`.
  [[nodiscard]] virtual const Package& fetch(const Source& source) = 0;
  [[nodiscard]] virtual const Package& local(const fs::path& folder) = 0;
  // All tags of the source's repository.
  [[nodiscard]] virtual const Strings& tags(const Source& source) = 0;

  // Hints that these will be asked for. They change no answer.
  virtual void expect(const Source& /*source*/) {}
  virtual void expect_tags(const Source& /*source*/) {}
};

}  // namespace stax

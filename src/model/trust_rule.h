#pragma once

#include <string>
#include <vector>

#include "base/fs.h"
#include "model/location.h"

namespace stax {

// One item of `trust`: what comes from these repositories needs a signature by one of these keys.
struct TrustRule {
  struct Key {
    std::string name;  // as written
    fs::path file;
    Location where;
  };

  std::string prefix;  // a host, and perhaps whole segments of a path
  std::vector<Key> keys;
  Location where;
};

}  // namespace stax

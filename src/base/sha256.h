#pragma once

#include <stax/digest.h>

#include <memory>
#include <string_view>

struct SHA256state_st;

namespace stax {

// Hashes bytes as they go by.
class Sha256 {
 public:
  Sha256();

  void update(std::string_view bytes);
  [[nodiscard]] Digest finish();

 private:
  std::unique_ptr<SHA256state_st, void (*)(SHA256state_st*)> context_;
};

}  // namespace stax

#pragma once

#include <cstdint>
#include <span>

#include "model/descriptor.h"

namespace stax {

[[nodiscard]] inline std::uint64_t download_size(std::span<const Descriptor> layers) {
  std::uint64_t size = 0;
  for (const Descriptor& layer : layers) size += layer.size;
  return size;
}

}  // namespace stax

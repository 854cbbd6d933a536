#pragma once

#include <memory>

#include "net/exchange.h"

namespace stax {

// The network thread. It drives every transfer through one libcurl multi handle, so that they share connections.
class CurlLoop {
 public:
  CurlLoop();
  CurlLoop(const CurlLoop&) = delete;
  CurlLoop& operator=(const CurlLoop&) = delete;
  ~CurlLoop();

  // Any thread may call it. The exchange must not be used once the loop is gone.
  [[nodiscard]] std::shared_ptr<Exchange> start(HttpRequest request);

 private:
  class Driver;
  std::unique_ptr<Driver> driver_;
};

}  // namespace stax

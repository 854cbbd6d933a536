#pragma once

#include <array>
#include <map>
#include <mutex>
#include <string>

namespace stax {

// OpenSSL parses a whole bundle of CAs for each new connection, which takes longer than the handshake. In a folder of
// hashed names it opens only the CA that it needs. Many systems keep the same CAs in both.
class CaBundles {
 public:
  // Whether OpenSSL finds every CA of `bundle` in `folder`, once it has loaded the PEM text `extra`. It works each
  // answer out once, and any thread may ask.
  [[nodiscard]] bool is_redundant(const std::string& bundle, const std::string& folder, const std::string& extra);

 private:
  std::mutex mutex_;
  std::map<std::array<std::string, 3>, bool> answers_;
};

}  // namespace stax

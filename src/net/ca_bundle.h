#pragma once

#include <map>
#include <mutex>
#include <string>
#include <utility>

namespace stax {

// OpenSSL parses a whole bundle of CAs for each new connection, which takes longer than the handshake. In a folder of
// hashed names it opens only the CA that it needs. Many systems keep the same CAs in both.
class CaBundles {
 public:
  // Whether `folder` has every certificate of `bundle`. It reads each pair once, and any thread may ask.
  [[nodiscard]] bool is_redundant(const std::string& bundle, const std::string& folder);

 private:
  std::mutex mutex_;
  std::map<std::pair<std::string, std::string>, bool> answers_;
};

}  // namespace stax

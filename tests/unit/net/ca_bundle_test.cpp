#include "net/ca_bundle.h"

#include <gtest/gtest.h>

#include "base/temporary.h"

namespace stax::ca_bundle_test {
namespace {

std::string pem(const std::string& body) {
  return "-----BEGIN CERTIFICATE-----\n" + body + "\n-----END CERTIFICATE-----\n";
}

bool is_redundant_beside(const std::map<std::string, std::string>& files) {
  const TemporaryFolder folder(fs::temp_directory_path());
  update_file(folder.path() / "bundle.crt", "# A comment\n" + pem("one") + pem("two"));
  for (const auto& [name, text] : files) update_file(folder.path() / name, text);
  return CaBundles().is_redundant(folder.path() / "bundle.crt", folder.path(), "");
}

TEST(CaBundle, IsRedundantIfOpenSslWouldFindAllOfIt) {
  EXPECT_TRUE(is_redundant_beside({{"0000000a.0", pem("one")}, {"0000000b.0", pem("two")}}));
  EXPECT_TRUE(is_redundant_beside({{"0000000a.0", pem("one")}, {"0000000a.1", pem("two")}, {"0000000b.0", pem("3")}}));
}

TEST(CaBundle, IsNeededOtherwise) {
  EXPECT_FALSE(is_redundant_beside({}));
  EXPECT_FALSE(is_redundant_beside({{"0000000a.0", pem("one")}, {"two.pem", pem("two")}}));
  EXPECT_FALSE(is_redundant_beside({{"0000000a.0", pem("one")}, {"0000000b.1", pem("two")}}));
  EXPECT_FALSE(is_redundant_beside({{"0000000a.0", pem("one") + pem("two")}}));
  EXPECT_FALSE(CaBundles().is_redundant("/nonexistent/bundle.crt", "/nonexistent", ""));
}

}  // namespace
}  // namespace stax::ca_bundle_test

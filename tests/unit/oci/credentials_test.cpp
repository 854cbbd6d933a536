#include <gtest/gtest.h>

#include "oci/credential_file.h"
#include "oci/credential_realm.h"

namespace stax {
namespace {

// These addresses are only parsed.
bool safe(const std::string& registry, const std::string& realm) {
  return is_safe_realm(Url::parse(registry), Url::parse(realm));
}

TEST(Realm, MayBeAnotherPublicHost) {
  for (const std::string host : {"auth.example", "172.32.0.1", "192.0.2.1:8443", "[2001:db8::1]", "10.example"}) {
    EXPECT_TRUE(safe("https://registry.example", "https://" + host)) << host;
  }
}

TEST(Realm, NeverLeavesTls) { EXPECT_FALSE(safe("https://registry.example", "http://registry.example")); }

TEST(Realm, IsNoInternalAddress) {
  for (const std::string host :
       {"localhost", "localhost.", "a.localhost", "127.0.0.2", "0.0.0.0", "10.1.2.3", "0x0a010203", "100.64.0.1",
        "172.31.0.1", "192.168.0.1:5000", "169.254.1.1", "[::1]", "[fd12::1]", "[fe80::1]", "[::ffff:10.1.2.3]"}) {
    EXPECT_FALSE(safe("https://registry.example", "https://" + host)) << host;
  }
}

TEST(Realm, MayBeTheRegistrysOwnAddress) {
  EXPECT_TRUE(safe("https://10.1.2.3:5000", "https://10.1.2.3:5001"));
  EXPECT_TRUE(safe("http://localhost:5000", "http://127.0.0.1:5001"));
  EXPECT_FALSE(safe("https://10.1.2.3", "https://10.1.2.4"));
}

TEST(CredentialFile, KnowsDockerHubByEachOfItsNames) {
  for (const std::string key : {"https://index.docker.io/v1/", "docker.io", "registry-1.docker.io"}) {
    const CredentialFile file(R"({"auths": {")" + key + R"(": {"auth": "dTpw"}}})", "a file");
    EXPECT_EQ(file.entry_for("docker.io", "library/gcc").password, "p") << key;
    EXPECT_TRUE(file.entry_for("docker.io.example", "library/gcc").empty()) << key;
  }
  EXPECT_EQ(docker_key("docker.io"), "https://index.docker.io/v1/");
}

}  // namespace
}  // namespace stax

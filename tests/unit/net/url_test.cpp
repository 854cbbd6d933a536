#include "net/url.h"

#include "expect_error.h"
#include "oci/registry_settings.h"

namespace stax {
namespace {

TEST(Url, SpellsAnOriginOneWay) {
  EXPECT_EQ(Url::parse("HTTPS://Reg.Example:443/v2").origin(), "https://reg.example");
  EXPECT_EQ(Url::parse("https://reg.example:80/v2").origin(), "https://reg.example:80");
  EXPECT_EQ(Url::parse("http://[::1]:5000").origin(), "http://[::1]:5000");
}

TEST(Url, ResolvesLinks) {
  const Url base = Url::parse("https://reg.example/v2/a/tags/list?n=1");
  EXPECT_EQ(base.resolve("/up?_state=a%3D").str(), "https://reg.example/up?_state=a%3D");
  EXPECT_EQ(base.resolve("?last=b").str(), "https://reg.example/v2/a/tags/list?last=b");
  EXPECT_EQ(base.resolve("//cdn.example/x").str(), "https://cdn.example/x");
  EXPECT_EQ(base.resolve("https://cdn.example/x").str(), "https://cdn.example/x");
}

TEST(Url, AddsToItsQueryAndNeverPrintsIt) {
  const Url url = Url::parse("https://reg.example/up?sig=secret").with_parameter("scope", "a:b&c d");
  EXPECT_EQ(url.str(), "https://reg.example/up?sig=secret&scope=a%3Ab%26c%20d");
  EXPECT_EQ(url.redacted(), "https://reg.example/up");
}

TEST(Url, RefusesAllButPlainWebAddresses) {
  const Url base = Url::parse("https://reg.example/");
  for (const char* link : {"file:///x", "ftp://reg.example/x", "https://me:pw@reg.example/", "/a\r\nb: c"}) {
    expect_error([&] { return base.resolve(link); }, ErrorKind::unavailable, "answer from https://reg.example/");
  }
}

TEST(Url, LeadsToPlainHttpOnlyAmongItsLike) {
  const Url remote = Url::parse("https://reg.example");
  const Url local = Url::parse("http://localhost:5000");
  EXPECT_TRUE(local.may_lead_to(remote));
  EXPECT_TRUE(local.may_lead_to(Url::parse("http://127.0.0.1:9000")));
  EXPECT_FALSE(local.may_lead_to(Url::parse("http://reg.example")));
  EXPECT_FALSE(remote.may_lead_to(Url::parse("http://reg.example")));
  EXPECT_FALSE(remote.may_lead_to(local));
}

TEST(RegistryAddress, IsPlainHttpOnLoopbackOnly) {
  const Environment environment;
  Reporter reporter;
  const RegistrySettings settings(environment, reporter);
  const auto origin = [&](std::string_view name) { return settings.address(Repository::parse(name).host()).origin(); };
  EXPECT_EQ(origin("localhost:5000/a"), "http://localhost:5000");
  EXPECT_EQ(origin("127.0.0.2:443/a"), "http://127.0.0.2:443");
  EXPECT_EQ(origin("[::1]:5000/a"), "http://[::1]:5000");
  EXPECT_EQ(origin("127.0.0.1.example/a"), "https://127.0.0.1.example");
  EXPECT_EQ(origin("localhost.example/a"), "https://localhost.example");
  EXPECT_EQ(origin("alpine"), "https://registry-1.docker.io");
}

}  // namespace
}  // namespace stax

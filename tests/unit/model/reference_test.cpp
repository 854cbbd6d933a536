#include <gmock/gmock.h>
#include <stax/reference.h>

#include "expect_error.h"

namespace stax {
namespace {

TEST(Reference, SplitsHostPortTagAndDigest) {
  const Digest digest = Digest::of("x");
  const auto reference = Reference::parse("localhost:5000/acme/fmt:10.2.1@" + digest.str());
  EXPECT_EQ(reference.repository.host(), "localhost:5000");
  EXPECT_EQ(reference.repository.path(), "acme/fmt");
  EXPECT_EQ(reference.tag(), Tag::parse("10.2.1"));
  EXPECT_EQ(reference.digest, digest);
}

TEST(Reference, IsSpelledOneWay) {
  EXPECT_EQ(Reference::parse("oci://Reg.Example/a/b:1").str(), "reg.example/a/b:1");
  EXPECT_EQ(Reference::parse("[::1]:5000/b:1").str(), "[::1]:5000/b:1");
  EXPECT_EQ(Reference::parse("b:1").str(), "docker.io/library/b:1");
  EXPECT_EQ(Reference::parse("index.docker.io/a/b").str(), "docker.io/a/b");
}

TEST(Reference, CountsThePrefixOfDockerHubTowardsItsLength) {
  const Reference longest = Reference::parse(std::string(247, 'a'));
  EXPECT_EQ(Reference::parse(longest.str()), longest);
  expect_error([] { return Reference::parse(std::string(248, 'a')); }, ErrorKind::invalid_input, "longer than 255");
}

TEST(Reference, TakesTheRegistryOnlyWithoutAHost) {
  EXPECT_EQ(Reference::parse("a/b:1", "reg.example/team/").str(), "reg.example/team/a/b:1");
  EXPECT_EQ(Reference::parse("other.example/b:1", "reg.example").str(), "other.example/b:1");
}

TEST(Reference, TellsTagsFromRanges) {
  for (const std::string tag : {"1.2", "v1.2.3", "stable", "x", "1.x-dev"}) {
    EXPECT_FALSE(Reference::parse("reg.example/a:" + tag).has_range()) << tag;
  }
  for (const std::string range : {"1.x", "1.2.X", "1.x.x", "^1", ">=1 <2", "*"}) {
    EXPECT_TRUE(Reference::parse("reg.example/a:" + range).has_range()) << range;
  }
  EXPECT_EQ(Reference::parse("reg.example/a").tag(), Tag::parse("latest"));
}

TEST(Reference, RefusesWhatIsMalformed) {
  const auto parsing = [](std::string_view text) { return [text] { return Reference::parse(text); }; };
  expect_error(parsing("reg.example/Acme/b:1"), ErrorKind::invalid_input, "write reg.example/acme/b");
  expect_error(parsing("reg.example/a//b"), ErrorKind::invalid_input, "cannot be part of a repository name");
  expect_error(parsing("reg.example/a..b"), ErrorKind::invalid_input, "cannot be part of a repository name");
  expect_error(parsing("reg.example:99999/a"), ErrorKind::invalid_input, "not a host name");
  expect_error(parsing("reg.example/a:"), ErrorKind::invalid_input, "nothing follows");
  expect_error(parsing("reg.example/a@sha256:12"), ErrorKind::invalid_input, "not a SHA-256 digest");
}

}  // namespace
}  // namespace stax

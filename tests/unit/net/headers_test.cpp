#include "net/headers.h"

#include "expect_error.h"

namespace stax {
namespace {

TEST(Headers, RefuseControlCharacters) {
  Headers headers;
  expect_error([&] { headers.set("Accept", "a\r\nHost: b"); }, ErrorKind::invalid_input, "control character");
  expect_error([&] { headers.set("a: b", "c"); }, ErrorKind::invalid_input, "cannot name");
  EXPECT_TRUE(headers.fields().empty());
}

TEST(Headers, JoinRepeatedFields) {
  Headers headers;
  headers.add_line("WWW-Authenticate: Negotiate\r\n");
  headers.add_line("www-authenticate:Basic realm=a:b\r\n");
  EXPECT_EQ(headers.get("www-authenticate"), "Negotiate, Basic realm=a:b");
}

TEST(Challenges, TakeBareAndQuotedValuesAfterOtherSchemes) {
  const auto challenges = parse_challenges(
      R"(Negotiate, BEARER Realm="https://a.example/t?x=1",service = reg, scope="r:a:pull,push",e="\"q\\", Basic)");
  ASSERT_EQ(challenges.size(), 3U);
  EXPECT_EQ(challenges[1].scheme, "bearer");
  const HeaderParameters expected{
      {"realm", "https://a.example/t?x=1"}, {"service", "reg"}, {"scope", "r:a:pull,push"}, {"e", R"("q\)"}};
  EXPECT_EQ(challenges[1].parameters, expected);
  EXPECT_EQ(challenges[2].scheme, "basic");
}

TEST(Challenges, SurviveNonsense) {
  EXPECT_TRUE(parse_challenges(",, ==,a=b").empty());
  EXPECT_EQ(parse_challenges(R"(Bearer realm="open\)").at(0).parameters.at("realm"), "open");
  EXPECT_EQ(parse_challenges("Negotiate YWJj==, Bearer realm=r").at(1).parameters.at("realm"), "r");
}

TEST(Links, GiveOnlyTheNextPage) {
  EXPECT_EQ(next_link(R"(</list?last=a,b>; rel="next")"), "/list?last=a,b");
  EXPECT_EQ(next_link(R"(</a>; rel=prev; title="x, rel=next", </b>;REL="last next")"), "/b");
  EXPECT_EQ(next_link("</a>; rel=prev"), std::nullopt);
  EXPECT_EQ(next_link("<broken"), std::nullopt);
}

}  // namespace
}  // namespace stax

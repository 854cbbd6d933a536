#include "net/exchange.h"

#include "expect_error.h"

namespace stax {
namespace {

// Each test plays both the caller and the network thread.
Exchange exchange_for(std::optional<HttpBody> body = {}) {
  return {{.url = Url::parse("https://reg.example/blob?sig=secret"),
           .body = std::move(body),
           .route = {.timeouts = {.stall = std::chrono::milliseconds(1)}}},
          [] {}};
}

TEST(Exchange, SkipsInterimAnswers) {
  Exchange exchange = exchange_for();
  for (const char* line : {"HTTP/1.1 103 Hints\r\n", "Link: a\r\n", "\r\n", "HTTP/2 200\r\n", "Link: b\r\n", "\r\n"}) {
    ASSERT_TRUE(exchange.receive_header(line));
  }
  const HttpResponse response = exchange.await_response();
  EXPECT_EQ(response.status, 200);
  EXPECT_EQ(response.headers.get("link"), "b");
}

TEST(Exchange, PausesWhenFullAndResumesWhenRead) {
  Exchange exchange = exchange_for();
  ASSERT_TRUE(exchange.receive_body(std::string(Exchange::kBufferBytes, 'a')));
  EXPECT_FALSE(exchange.receive_body("b"));
  EXPECT_EQ(exchange.take_wish(), Exchange::Wish::none);

  std::string piece;
  exchange.read(piece);
  EXPECT_EQ(piece.size(), Exchange::kBufferBytes);
  EXPECT_EQ(exchange.take_wish(), Exchange::Wish::resume);
  EXPECT_TRUE(exchange.receive_body("b"));
}

TEST(Exchange, NeverPassesOffACutBodyAsWhole) {
  Exchange exchange = exchange_for();
  ASSERT_TRUE(exchange.receive_body("half"));
  exchange.finish(Error(ErrorKind::unavailable, "cut"));
  std::string piece;
  exchange.read(piece);
  EXPECT_EQ(piece, "half");
  expect_error([&] { exchange.read(piece); }, ErrorKind::unavailable, "cut");
}

TEST(Exchange, GivesUpOnSilence) {
  expect_error([] { return exchange_for().await_response(); }, ErrorKind::unavailable,
               "https://reg.example/blob stalled");
}

TEST(Exchange, RefusesAnUploadOfAnotherSizeThanAnnounced) {
  for (const std::uint64_t size : {2U, 4U}) {
    const HttpBody body{.size = size, .open = HttpBody::of("abc").open};
    expect_error([&] { return exchange_for(body).await_response(); }, ErrorKind::integrity, "bytes announced");
  }
}

}  // namespace
}  // namespace stax

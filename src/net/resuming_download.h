#pragma once

#include <cstdint>
#include <functional>
#include <memory>

#include "net/backoff.h"
#include "net/http.h"

namespace stax {

// Content that never changes, fetched in as many pieces as the network cuts it into.
// Only attempts that bring no new byte count against the retries.
class ResumingDownload final : public ByteStream {
 public:
  // Makes the request anew with these headers, since a signed address may have expired. Throws unless it succeeds.
  using Ask = std::function<HttpResponse(Headers)>;

  ResumingDownload(Ask ask, std::uint64_t size, Backoff backoff)
      : ask_(std::move(ask)), size_(size), backoff_(backoff), body_(ask_({}).body) {}

  std::string_view next() override;

 private:
  [[nodiscard]] std::string_view next_unseen();
  void resume();

  Ask ask_;
  std::uint64_t size_;
  Backoff backoff_;
  std::unique_ptr<ByteStream> body_;
  std::uint64_t delivered_ = 0;
  std::uint64_t repeated_ = 0;  // how much of what `body_` has yet to give was delivered before
};

}  // namespace stax

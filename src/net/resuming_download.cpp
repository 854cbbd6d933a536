#include "net/resuming_download.h"

#include <fmt/core.h>

#include <algorithm>

namespace stax {

std::string_view ResumingDownload::next() {
  while (true) {
    try {
      return next_unseen();
    } catch (const Error&) {
      if (delivered_ >= size_) return {};
      body_ = std::make_unique<StringStream>("");  // hangs up
      if (!backoff_.wait()) throw;
    }
    resume();
  }
}

std::string_view ResumingDownload::next_unseen() {
  for (std::string_view piece = body_->next(); !piece.empty(); piece = body_->next()) {
    const std::uint64_t seen = std::min<std::uint64_t>(repeated_, piece.size());
    repeated_ -= seen;
    piece.remove_prefix(seen);
    if (piece.empty()) continue;
    delivered_ += piece.size();
    backoff_.reset();
    return piece;
  }
  return {};
}

void ResumingDownload::resume() {
  Headers headers;
  if (delivered_ > 0) headers.set("range", fmt::format("bytes={}-", delivered_));
  HttpResponse response = ask_(std::move(headers));
  const bool partial = response.status == 206;  // a server may ignore the range, and send everything again
  if (partial && !response.headers.get("content-range").starts_with(fmt::format("bytes {}-", delivered_))) {
    throw Error(ErrorKind::unavailable,
                fmt::format("{} sent another range than the one from byte {}", response.url.redacted(), delivered_),
                "try again; if it stays so, check any proxy in front of the server");
  }
  repeated_ = partial ? 0 : delivered_;
  body_ = std::move(response.body);
}

}  // namespace stax

#include "oci/blob_upload.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

namespace stax {
namespace {

constexpr std::uint64_t kLargestChunk = std::uint64_t{4} << 20U;  // the most that GHCR takes
constexpr std::uint64_t kSmallestChunk = std::uint64_t{64} << 10U;

Url upload_address(const HttpResponse& opened, std::string_view action) {
  const std::string_view location = opened.headers.get("location");
  if (location.empty()) throw senseless_answer(opened, action, "does not say where to upload");
  Url url = opened.url.resolve(location);
  if (!opened.url.may_lead_to(url)) {
    throw senseless_answer(opened, action, fmt::format("asks for an upload over plain HTTP to {}", url.authority()));
  }
  return url;
}

}  // namespace

BlobUpload::BlobUpload(Authenticator& authenticator, const Scope& scope, const Descriptor& blob)
    : authenticator_(authenticator),
      scope_(scope),
      blob_(blob),
      action_(fmt::format("upload blob {} to {}/{}", blob.digest.str(), scope.host, scope.path)) {}

// An attempt that broke off leaves a part of the blob in its session, so each has a new one. And one that seemed to
// fail may have worked: a registry can take longer to commit a blob than stax or a gateway waits.
void BlobUpload::send(const BlobOpener& content, Backoff backoff) {
  while (!has_arrived()) {
    const Session session = open_session();
    std::optional<HttpResponse> answer;
    try {
      answer = chunk_size_ ? send_chunks(session.address, content) : send_whole(session.address, content);
    } catch (const Error& error) {
      if (error.kind() != ErrorKind::unavailable) throw;
      if (!backoff.wait() && !has_arrived()) throw;
      continue;
    }
    if (answer->ok()) {
      drain(*answer);
      return;
    }
    if (answer->status == 413 && shrink_chunks(session.least_chunk)) continue;
    if (answer->means_not_now() &&
        (backoff.wait(parse_retry_after(answer->headers.get("retry-after"))) || has_arrived()))
      continue;
    throw refusal(*answer, scope_.access, action_, scope_.host);
  }
}

bool BlobUpload::mount() try {
  const Url url = scope_.endpoint("blobs", "uploads/")
                      .with_parameter("mount", blob_.digest.str())
                      .with_parameter("from", scope_.mount_from.value());
  HttpResponse answer = authenticator_.send({.method = "POST", .url = url, .body = HttpBody::of("")}, scope_);
  drain(answer);
  if (answer.status == 202) {  // it has opened an ordinary upload instead, which nobody will finish
    HttpResponse closed = authenticator_.send({.method = "DELETE", .url = upload_address(answer, action_)}, scope_);
    drain(closed);
  }
  return answer.status == 201;
} catch (const Error&) {
  return false;  // the upload that follows will say what is wrong, if anything is
}

// Whatever else a HEAD says, the upload will say it better, since its answers have a body.
bool BlobUpload::has_arrived() {
  return authenticator_.send({.method = "HEAD", .url = scope_.endpoint("blobs", blob_.digest.str())}, scope_).ok();
}

BlobUpload::Session BlobUpload::open_session() {
  HttpResponse opened = authenticator_.send(
      {.method = "POST", .url = scope_.endpoint("blobs", "uploads/"), .body = HttpBody::of("")}, scope_);
  if (!opened.ok()) throw refusal(opened, scope_.access, action_, scope_.host);
  drain(opened);
  Session session{.address = upload_address(opened, action_)};
  const std::string_view least = opened.headers.get("oci-chunk-min-length");
  std::from_chars(least.data(), least.data() + least.size(), session.least_chunk);
  return session;
}

HttpResponse BlobUpload::send_whole(const Url& address, const BlobOpener& content) {
  return authenticator_.send(request_to(address, "PUT", {.size = blob_.size, .open = content}), scope_);
}

HttpResponse BlobUpload::send_chunks(Url address, const BlobOpener& content) {
  const std::unique_ptr<ByteStream> source = content();
  std::string pending;
  for (std::uint64_t sent = 0; sent < blob_.size;) {
    const std::uint64_t size = std::min(chunk_size_.value(), blob_.size - sent);
    while (pending.size() < size) {
      const std::string_view piece = source->next();
      if (piece.empty()) throw Error(ErrorKind::integrity, fmt::format("cannot {}: it has shrunk", action_));
      pending += piece;
    }
    HttpRequest request = request_to(address, "PATCH", HttpBody::of(pending.substr(0, size)));
    request.headers.set("content-range", fmt::format("{}-{}", sent, sent + size - 1));
    HttpResponse answer = authenticator_.send(request, scope_);
    if (!answer.ok()) return answer;
    drain(answer);
    address = upload_address(answer, action_);
    pending.erase(0, size);
    sent += size;
  }
  return authenticator_.send(request_to(address, "PUT", HttpBody::of("")), scope_);
}

bool BlobUpload::shrink_chunks(std::uint64_t least) {
  const std::uint64_t refused = chunk_size_.value_or(blob_.size);
  chunk_size_ = std::max({std::min(refused / 2, kLargestChunk), least, kSmallestChunk});
  return *chunk_size_ < refused;
}

HttpRequest BlobUpload::request_to(Url url, std::string method, HttpBody body) const {
  if (method == "PUT") url = url.with_parameter("digest", blob_.digest.str());
  HttpRequest request{.method = std::move(method),
                      .url = std::move(url),
                      .body = std::move(body),
                      .bulk = blob_.size > kBulkBytes,
                      .is_retried = false};
  request.headers.set("content-type", "application/octet-stream");
  return request;
}

}  // namespace stax

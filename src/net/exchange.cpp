#include "net/exchange.h"

#include <fmt/core.h>

#include <charconv>

#include "base/text.h"

namespace stax {
namespace {

constexpr std::size_t kMaxHeaderBytes = std::size_t{256} << 10U;

int parse_status(std::string_view line) {
  const std::string_view code = split_once(line, ' ').second;
  int status = 0;
  std::from_chars(code.data(), code.data() + code.size(), status);
  return status;
}

}  // namespace

HttpResponse Exchange::await_response() {
  if (request_.body) upload(*request_.body);
  Lock lock(mutex_);
  wait(lock, [this] { return answered_ || finished_; });
  if (!answered_) {
    throw failure_.value_or(Error(ErrorKind::unavailable,
                                  fmt::format("{} hung up before it had answered", request_.url.authority()),
                                  "try again"));
  }
  return {.url = request_.url, .status = status_, .headers = std::move(headers_)};
}

// The source is read here, so that a slow or failing one holds up no other transfer.
void Exchange::upload(const HttpBody& body) {
  std::unique_ptr<ByteStream> source;
  std::uint64_t sent = 0;
  Lock lock(mutex_);
  while (true) {
    wait(lock, [this] { return answered_ || finished_ || (!upload_ended_ && outgoing_.size() < kBufferBytes); });
    if (answered_ || finished_) return;
    const bool restart = std::exchange(upload_restarts_, false);

    lock.unlock();
    if (restart) {
      source = body.open();
      sent = 0;
    }
    const std::string_view piece = source->next();
    sent += piece.size();
    if (sent > body.size || (piece.empty() && sent < body.size)) {
      throw Error(ErrorKind::integrity,
                  fmt::format("the content for {} is not the {} bytes announced", request_.url.redacted(), body.size),
                  "try again once nothing is changing it");
    }
    lock.lock();

    if (upload_restarts_) continue;
    outgoing_ += piece;
    upload_ended_ = piece.empty();
    resume_if(upload_paused_);
  }
}

void Exchange::read(std::string& piece) {
  piece.clear();
  Lock lock(mutex_);
  wait(lock, [this] { return !incoming_.empty() || finished_; });
  if (incoming_.empty() && failure_) throw Error(*failure_);
  piece.swap(incoming_);
  resume_if(download_paused_);
}

void Exchange::cancel() {
  const Lock lock(mutex_);
  if (finished_) return;
  wish_ = Wish::cancel;
  wake_network_();
}

bool Exchange::is_worth_retrying() {
  const Lock lock(mutex_);
  return worth_retrying_;
}

// Every sign of life is a notification, and so starts the time-out anew.
void Exchange::wait(Lock& lock, const std::function<bool()>& ready) {
  while (!ready()) {
    if (progress_.wait_for(lock, request_.route.timeouts.stall) == std::cv_status::timeout && !ready()) {
      worth_retrying_ = has_stalled_ = true;
      throw Error(ErrorKind::unavailable,
                  fmt::format("{} stalled: nothing moved for {:g} seconds", request_.url.redacted(),
                              std::chrono::duration<double>(request_.route.timeouts.stall).count()),
                  "check the network, or raise network.stallTimeout in config.yaml");
    }
  }
}

void Exchange::resume_if(bool& paused) {
  if (!std::exchange(paused, false)) return;
  wish_ = Wish::resume;
  wake_network_();
}

Exchange::Wish Exchange::take_wish() {
  const Lock lock(mutex_);
  return std::exchange(wish_, Wish::none);
}

bool Exchange::receive_header(std::string_view line) {
  const Lock lock(mutex_);
  header_bytes_ += line.size();
  if (header_bytes_ > kMaxHeaderBytes) return false;
  if (answered_) return true;  // a trailer
  if (line.starts_with("HTTP/")) {
    status_ = parse_status(line);
    headers_ = {};
  } else if (!trim(line).empty()) {
    headers_.add_line(line);
  } else {
    answered_ = status_ >= 200;  // after 1xx, the real answer is still to come
    // Nobody feeds an upload that has been answered, and libcurl ends no transfer while one is paused.
    if (answered_) resume_if(upload_paused_);
    progress_.notify_one();
  }
  return true;
}

bool Exchange::receive_body(std::string_view bytes) {
  Lock lock(mutex_);
  download_paused_ = !incoming_.empty() && incoming_.size() + bytes.size() > kBufferBytes;
  if (download_paused_) return false;
  incoming_ += bytes;
  lock.unlock();
  progress_.notify_one();
  return true;
}

std::optional<std::size_t> Exchange::take_upload(std::span<char> buffer) {
  const Lock lock(mutex_);
  upload_paused_ = outgoing_.empty() && !upload_ended_ && !answered_;
  if (upload_paused_) return std::nullopt;
  const std::size_t count = outgoing_.copy(buffer.data(), buffer.size());
  outgoing_.erase(0, count);
  progress_.notify_one();
  return count;
}

void Exchange::restart_upload() {
  const Lock lock(mutex_);
  outgoing_.clear();
  upload_restarts_ = true;
  upload_ended_ = false;
  progress_.notify_one();
}

void Exchange::finish(std::optional<Error> failure, bool worth_retrying) {
  const Lock lock(mutex_);
  finished_ = true;
  worth_retrying_ = worth_retrying;
  failure_ = std::move(failure);
  progress_.notify_one();
}

}  // namespace stax

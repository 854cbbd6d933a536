#pragma once

#include <stax/error.h>

#include <condition_variable>
#include <cstddef>
#include <functional>
#include <mutex>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "net/http.h"

namespace stax {

// Where one request's caller and the network thread meet: a bounded buffer for each direction.
// The caller blocks. The network thread never does: it pauses the transfer, and is woken when it can go on.
class Exchange {
 public:
  static constexpr std::size_t kBufferBytes = std::size_t{256} << 10U;

  Exchange(HttpRequest request, std::function<void()> wake_network)
      : request_(std::move(request)), wake_network_(std::move(wake_network)) {}

  [[nodiscard]] const HttpRequest& request() const noexcept { return request_; }

  // The caller's side.

  // Sends the request's body, if any, and waits for the status and headers. The result has no body stream.
  [[nodiscard]] HttpResponse await_response();
  // Replaces `piece` by what has arrived, which is nothing only at the end.
  void read(std::string& piece);
  void cancel();
  // After a failure: whether the same request may well succeed in a moment.
  [[nodiscard]] bool is_worth_retrying();
  [[nodiscard]] bool has_stalled() const noexcept { return has_stalled_; }

  // The network thread's side.

  enum class Wish : std::uint8_t { none, resume, cancel };
  [[nodiscard]] Wish take_wish();
  // False if the headers have grown beyond reason.
  [[nodiscard]] bool receive_header(std::string_view line);
  // False if there is no room: pause, and offer the same bytes again on resuming.
  [[nodiscard]] bool receive_body(std::string_view bytes);
  // How much of the request's body it put in `buffer`; 0 at the end. Nothing means pause.
  [[nodiscard]] std::optional<std::size_t> take_upload(std::span<char> buffer);
  void restart_upload();
  void finish(std::optional<Error> failure, bool worth_retrying = false);

 private:
  using Lock = std::unique_lock<std::mutex>;

  void upload(const HttpBody& body);
  void wait(Lock& lock, const std::function<bool()>& ready);
  void resume_if(bool& paused);

  const HttpRequest request_;
  const std::function<void()> wake_network_;

  std::mutex mutex_;
  std::condition_variable progress_;
  Wish wish_ = Wish::none;

  std::string outgoing_;
  bool upload_restarts_ = true;
  bool upload_ended_ = false;
  bool upload_paused_ = false;

  int status_ = 0;
  Headers headers_;
  std::size_t header_bytes_ = 0;
  bool answered_ = false;
  std::string incoming_;
  bool download_paused_ = false;

  bool finished_ = false;
  bool worth_retrying_ = false;
  bool has_stalled_ = false;  // only the caller uses it
  std::optional<Error> failure_;
};

}  // namespace stax

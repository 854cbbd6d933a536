#include "net/curl_loop.h"

#include <atomic>
#include <map>
#include <thread>
#include <vector>

#include "net/transfer.h"

namespace stax {
namespace {

constexpr long kKeptConnections = 64;
constexpr int kIdleMilliseconds = 60'000;

struct StartedLibcurl : Libcurl {
  StartedLibcurl() { expect_curl_success(global_init(CURL_GLOBAL_DEFAULT) == CURLE_OK); }
  StartedLibcurl(const StartedLibcurl&) = delete;
  StartedLibcurl& operator=(const StartedLibcurl&) = delete;
  ~StartedLibcurl() { global_cleanup(); }
};

}  // namespace

class CurlLoop::Driver {
 public:
  Driver() {
    expect_curl_success(curl_.multi_setopt(multi_.get(), CURLMOPT_MAXCONNECTS, kKeptConnections) == CURLM_OK);
    thread_ = std::thread([this] { run(); });
  }

  ~Driver() {
    stopping_ = true;
    wake();
    thread_.join();
  }

  void wake() { curl_.multi_wakeup(multi_.get()); }

  void submit(std::shared_ptr<Exchange> exchange) {
    auto transfer = std::make_unique<Transfer>(curl_, bundles_, std::move(exchange));
    const std::scoped_lock lock(mutex_);
    submitted_.push_back(std::move(transfer));
    wake();
  }

 private:
  void run() {
    while (!stopping_) {
      admit();
      grant_wishes();
      int running = 0;
      curl_.multi_perform(multi_.get(), &running);
      collect_finished();
      curl_.multi_poll(multi_.get(), nullptr, 0, kIdleMilliseconds, nullptr);
    }
    while (!active_.empty()) retire(active_.begin()->first, CURLE_ABORTED_BY_CALLBACK);
  }

  void admit() {
    const std::scoped_lock lock(mutex_);
    for (auto& transfer : std::exchange(submitted_, {})) {
      CURL* const handle = transfer->handle();
      active_.emplace(handle, std::move(transfer));
      if (curl_.multi_add_handle(multi_.get(), handle) != CURLM_OK) retire(handle, CURLE_FAILED_INIT);
    }
  }

  void grant_wishes() {
    for (auto next = active_.begin(); next != active_.end();) {
      const auto& [handle, transfer] = *next++;  // retiring erases it
      const Exchange::Wish wish = transfer->exchange().take_wish();
      CURLcode code = CURLE_OK;
      if (wish == Exchange::Wish::resume) code = curl_.easy_pause(handle, CURLPAUSE_CONT);
      if (wish == Exchange::Wish::cancel) code = CURLE_ABORTED_BY_CALLBACK;
      if (code != CURLE_OK) retire(handle, code);
    }
  }

  void collect_finished() {
    int left = 0;
    while (const CURLMsg* message = curl_.multi_info_read(multi_.get(), &left)) {
      if (message->msg == CURLMSG_DONE) retire(message->easy_handle, message->data.result);
    }
  }

  void retire(CURL* handle, CURLcode code) {
    const std::unique_ptr<Transfer> transfer = std::move(active_.extract(handle).mapped());
    curl_.multi_remove_handle(multi_.get(), handle);
    transfer->exchange().finish(transfer->failure(code), transfer->is_worth_retrying(code));
  }

  StartedLibcurl curl_;
  CaBundles bundles_;
  std::unique_ptr<CURLM, CURLMcode (*)(CURLM*)> multi_{curl_.multi_init(), curl_.multi_cleanup};
  std::map<CURL*, std::unique_ptr<Transfer>> active_;  // the thread's own
  std::mutex mutex_;
  std::vector<std::unique_ptr<Transfer>> submitted_;
  std::atomic<bool> stopping_ = false;
  std::thread thread_;
};

CurlLoop::CurlLoop() : driver_(std::make_unique<Driver>()) {}

CurlLoop::~CurlLoop() = default;

std::shared_ptr<Exchange> CurlLoop::start(HttpRequest request) {
  auto exchange = std::make_shared<Exchange>(std::move(request), [this] { driver_->wake(); });
  driver_->submit(exchange);
  return exchange;
}

}  // namespace stax

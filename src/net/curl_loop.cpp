#include "net/curl_loop.h"

#include <fmt/core.h>

#include <array>
#include <atomic>
#include <cstdio>
#include <map>
#include <thread>
#include <vector>

#include "base/file.h"
#include "net/libcurl.h"

namespace stax {
namespace {

constexpr long kSocketBufferBytes = 128L << 10U;
constexpr long kKeptConnections = 64;
constexpr int kIdleMilliseconds = 60'000;

void expect_success(bool succeeded) {
  if (!succeeded) throw Error(ErrorKind::local_io, "libcurl cannot set up a transfer", "check its installation");
}

std::size_t on_header(char* bytes, std::size_t /*one*/, std::size_t count, void* exchange) noexcept {
  return static_cast<Exchange*>(exchange)->receive_header({bytes, count}) ? count : 0;
}

std::size_t on_body(char* bytes, std::size_t /*one*/, std::size_t count, void* exchange) noexcept {
  return static_cast<Exchange*>(exchange)->receive_body({bytes, count}) ? count : CURL_WRITEFUNC_PAUSE;
}

std::size_t on_upload(char* buffer, std::size_t /*one*/, std::size_t count, void* exchange) noexcept {
  return static_cast<Exchange*>(exchange)->take_upload({buffer, count}).value_or(CURL_READFUNC_PAUSE);
}

// libcurl starts over when a connection that it reused turns out to be dead.
int on_seek(void* exchange, curl_off_t offset, int whence) noexcept {
  if (offset != 0 || whence != SEEK_SET) return CURL_SEEKFUNC_CANTSEEK;
  static_cast<Exchange*>(exchange)->restart_upload();
  return CURL_SEEKFUNC_OK;
}

// A refused connection, an unknown name or a bad certificate will be the same in a moment.
bool is_passing(CURLcode code) {
  return code == CURLE_GOT_NOTHING || code == CURLE_SEND_ERROR || code == CURLE_RECV_ERROR ||
         code == CURLE_PARTIAL_FILE || code == CURLE_HTTP2 || code == CURLE_HTTP2_STREAM;
}

// Under TLS 1.3 a refused client certificate shows only as an alert, on the first read.
bool is_tls_alert(std::string_view reason) { return reason.find(" alert ") != std::string_view::npos; }

std::string advice_for(CURLcode code, std::string_view reason, const HttpRequest& request) {
  const std::string entry = fmt::format("under registries.\"{}\" in config.yaml", request.url.authority());
  if (code == CURLE_SSL_CERTPROBLEM || is_tls_alert(reason)) {
    return "if the server wants a client certificate, check certFile and keyFile " + entry;
  }
  switch (code) {
    case CURLE_COULDNT_RESOLVE_HOST:
      return "check the host's name and the network";
    case CURLE_COULDNT_RESOLVE_PROXY:
      return "check https_proxy and all_proxy";
    case CURLE_COULDNT_CONNECT:
      return request.route.proxy.empty()
                 ? "check the address, and that the server is running"
                 : "check the address, and the proxy that https_proxy, http_proxy or all_proxy names";
    case CURLE_PEER_FAILED_VERIFICATION:
      return "if you trust the authority that signed its certificate, name it as caFile " + entry;
    case CURLE_SSL_CACERT_BADFILE:
      return "check SSL_CERT_FILE, CURL_CA_BUNDLE, and caFile " + entry;
    case CURLE_SSL_CONNECT_ERROR:
      return "check that the server speaks TLS on that port; if it is meant not to, set plainHttp " + entry;
    default:
      return "check the network, and try again";
  }
}

// One request as libcurl sees it. It follows no redirect and verifies TLS, as libcurl does unless told otherwise.
class Transfer {
 public:
  Transfer(const Libcurl& curl, std::shared_ptr<Exchange> exchange) : curl_(curl), exchange_(std::move(exchange)) {
    const HttpRequest& request = exchange_->request();
    set_connection(request);
    if (request.url.is_https()) set_tls(request.route);
    set_method(request);
    set_headers(request.headers);
    set(CURLOPT_ERRORBUFFER, reason_.data());
    set(CURLOPT_HEADERFUNCTION, on_header);
    set(CURLOPT_WRITEFUNCTION, on_body);
    set(CURLOPT_READFUNCTION, on_upload);
    set(CURLOPT_SEEKFUNCTION, on_seek);
    for (const CURLoption context : {CURLOPT_HEADERDATA, CURLOPT_WRITEDATA, CURLOPT_READDATA, CURLOPT_SEEKDATA}) {
      set(context, exchange_.get());
    }
  }

  [[nodiscard]] CURL* handle() const noexcept { return handle_.get(); }
  [[nodiscard]] Exchange& exchange() const noexcept { return *exchange_; }

  [[nodiscard]] std::optional<Error> failure(CURLcode code) const {
    if (code == CURLE_OK) return std::nullopt;
    std::string_view reason = reason_.front() == '\0' ? curl_.easy_strerror(code) : reason_.data();
    // libcurl would quote it, password and all.
    if (reason.starts_with("Unsupported proxy")) reason = "the proxy's address is malformed, or of an unknown kind";
    if (code == CURLE_WRITE_ERROR) reason = "its headers are too large";
    return Error(ErrorKind::unavailable,
                 fmt::format("the connection to {} failed: {}", exchange_->request().url.authority(), reason),
                 advice_for(code, reason, exchange_->request()));
  }

  [[nodiscard]] bool is_worth_retrying(CURLcode code) const {
    return is_passing(code) && !is_tls_alert(reason_.data());
  }

 private:
  template <typename Value>
  void set(CURLoption option, Value value) {
    expect_success(curl_.easy_setopt(handle(), option, value) == CURLE_OK);
  }

  void set_connection(const HttpRequest& request) {
    set(CURLOPT_URL, request.url.str().c_str());
    set(CURLOPT_NOSIGNAL, 1L);
    set(CURLOPT_CONNECTTIMEOUT_MS, static_cast<long>(request.route.timeouts.connect.count()));
    set(CURLOPT_SUPPRESS_CONNECT_HEADERS, 1L);
    // Even when empty, which keeps libcurl from reading the process's own variables.
    set(CURLOPT_PROXY, request.route.proxy.c_str());
    set(CURLOPT_NOPROXY, request.route.no_proxy.c_str());
    if (request.bulk) {
      set(CURLOPT_HTTP_VERSION, static_cast<long>(CURL_HTTP_VERSION_1_1));
      set(CURLOPT_BUFFERSIZE, kSocketBufferBytes);
    } else if (request.url.is_https()) {
      set(CURLOPT_PIPEWAIT, 1L);  // share a handshake that is under way, in case it ends in HTTP/2
    }
  }

  void set_tls(const Route& route) {
    if (!route.roots_file.empty()) {
      for (const CURLoption option : {CURLOPT_CAINFO, CURLOPT_PROXY_CAINFO}) set(option, route.roots_file.c_str());
    }
    if (!route.roots_folder.empty()) {
      for (const CURLoption option : {CURLOPT_CAPATH, CURLOPT_PROXY_CAPATH}) set(option, route.roots_folder.c_str());
    }
    if (!route.extra_roots.empty()) add_roots(route);
    if (route.client) {
      set(CURLOPT_SSLCERT, route.client->certificate.c_str());
      set(CURLOPT_SSLKEY, route.client->key.c_str());
      set(CURLOPT_KEYPASSWD, "");  // or OpenSSL would ask the terminal
    }
  }

  // libcurl can only replace its bundle, so it is given the two joined.
  void add_roots(const Route& route) {
    const char* const usual =
        route.roots_file.empty() ? curl_.version_info(CURLVERSION_NOW)->cainfo : route.roots_file.c_str();
    std::string roots = (usual == nullptr ? "" : read_file(usual).value_or("")) + '\n' + route.extra_roots;
    curl_blob blob{.data = roots.data(), .len = roots.size(), .flags = CURL_BLOB_COPY};
    set(CURLOPT_CAINFO_BLOB, &blob);
  }

  void set_method(const HttpRequest& request) {
    if (request.method == "HEAD") set(CURLOPT_NOBODY, 1L);
    if (!request.is_read()) set(CURLOPT_CUSTOMREQUEST, request.method.c_str());
    if (request.body) {
      set(CURLOPT_UPLOAD, 1L);
      set(CURLOPT_INFILESIZE_LARGE, static_cast<curl_off_t>(request.body->size));
    }
  }

  void set_headers(const Headers& headers) {
    for (const auto& [name, value] : headers.fields()) add_header(fmt::format("{}: {}", name, value));
    add_header("Expect:");  // waiting for "100 Continue" would cost each upload a round trip
    set(CURLOPT_HTTPHEADER, headers_.get());
    set(CURLOPT_USERAGENT, "stax");
  }

  void add_header(const std::string& line) {
    curl_slist* const list = curl_.slist_append(headers_.get(), line.c_str());
    expect_success(list != nullptr);
    if (!headers_) headers_.reset(list);
  }

  const Libcurl& curl_;
  std::shared_ptr<Exchange> exchange_;
  std::array<char, CURL_ERROR_SIZE> reason_{};
  std::unique_ptr<curl_slist, void (*)(curl_slist*)> headers_{nullptr, curl_.slist_free_all};
  std::unique_ptr<CURL, void (*)(CURL*)> handle_{curl_.easy_init(), curl_.easy_cleanup};
};

struct StartedLibcurl : Libcurl {
  StartedLibcurl() { expect_success(global_init(CURL_GLOBAL_DEFAULT) == CURLE_OK); }
  StartedLibcurl(const StartedLibcurl&) = delete;
  StartedLibcurl& operator=(const StartedLibcurl&) = delete;
  ~StartedLibcurl() { global_cleanup(); }
};

}  // namespace

class CurlLoop::Driver {
 public:
  Driver() {
    expect_success(curl_.multi_setopt(multi_.get(), CURLMOPT_MAXCONNECTS, kKeptConnections) == CURLM_OK);
    thread_ = std::thread([this] { run(); });
  }

  ~Driver() {
    stopping_ = true;
    wake();
    thread_.join();
  }

  void wake() { curl_.multi_wakeup(multi_.get()); }

  void submit(std::shared_ptr<Exchange> exchange) {
    auto transfer = std::make_unique<Transfer>(curl_, std::move(exchange));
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

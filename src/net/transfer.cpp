#include "net/transfer.h"

#include <fmt/core.h>

#include <algorithm>
#include <cstdio>

#include "base/file.h"

namespace stax {
namespace {

constexpr long kSocketBufferBytes = 128L << 10U;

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

// libcurl has one code for that, for a server that speaks no TLS, and for one that refuses ours.
bool is_broken_handshake(CURLcode code, std::string_view reason) {
  const auto says = [&](const char* sign) { return reason.find(sign) != std::string_view::npos; };
  return code == CURLE_SSL_CONNECT_ERROR &&
         std::ranges::any_of(std::array{"reset by peer", "SSL_ERROR_SYSCALL", "unexpected eof", "Broken pipe"}, says);
}

// Under TLS 1.3 a refused client certificate shows only as an alert, on the first read.
bool is_tls_alert(std::string_view reason) { return reason.find(" alert ") != std::string_view::npos; }

std::string named_or(const std::string& named, const char* built_in) {
  return named.empty() && built_in != nullptr ? built_in : named;
}

std::string advice_for(CURLcode code, std::string_view reason, const HttpRequest& request) {
  const std::string entry = fmt::format("under registries.\"{}\" in config.yaml", request.url.authority());
  if (code == CURLE_SSL_CERTPROBLEM || is_tls_alert(reason)) {
    return "if the server wants a client certificate, check certFile and keyFile " + entry;
  }
  if (is_broken_handshake(code, reason)) return "check the network, and try again";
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

}  // namespace

void expect_curl_success(bool succeeded) {
  if (!succeeded) throw Error(ErrorKind::local_io, "libcurl cannot set up a transfer", "check its installation");
}

Transfer::Transfer(const Libcurl& curl, CaBundles& bundles, std::shared_ptr<Exchange> exchange)
    : curl_(curl), exchange_(std::move(exchange)) {
  const HttpRequest& request = exchange_->request();
  set_connection(request);
  if (request.url.is_https()) {
    set_roots(request.route, bundles);
    set_client_certificate(request.route);
  }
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

std::optional<Error> Transfer::failure(CURLcode code) const {
  if (code == CURLE_OK) return std::nullopt;
  std::string_view reason = reason_.front() == '\0' ? curl_.easy_strerror(code) : reason_.data();
  // libcurl would quote it, password and all.
  if (reason.starts_with("Unsupported proxy")) reason = "the proxy's address is malformed, or of an unknown kind";
  if (code == CURLE_WRITE_ERROR) reason = "its headers are too large";
  return Error(ErrorKind::unavailable,
               fmt::format("the connection to {} failed: {}", exchange_->request().url.authority(), reason),
               advice_for(code, reason, exchange_->request()));
}

bool Transfer::is_worth_retrying(CURLcode code) const {
  return (is_passing(code) || is_broken_handshake(code, reason_.data())) && !is_tls_alert(reason_.data());
}

void Transfer::set_connection(const HttpRequest& request) {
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

void Transfer::set_roots(const Route& route, CaBundles& bundles) {
  if (kOnWindows) {
    // A libcurl that uses OpenSSL has to be told to trust what Windows trusts. One that uses Schannel would refuse a
    // private authority, which seldom says where its revocations are listed.
    const long options = CURLSSLOPT_REVOKE_BEST_EFFORT | (route.roots_file.empty() ? CURLSSLOPT_NATIVE_CA : 0);
    for (const CURLoption option : {CURLOPT_SSL_OPTIONS, CURLOPT_PROXY_SSL_OPTIONS}) set(option, options);
  }
  if (!route.roots_file.empty()) {
    for (const CURLoption option : {CURLOPT_CAINFO, CURLOPT_PROXY_CAINFO}) set(option, route.roots_file.c_str());
  }
  if (!route.roots_folder.empty()) {
    for (const CURLoption option : {CURLOPT_CAPATH, CURLOPT_PROXY_CAPATH}) set(option, route.roots_folder.c_str());
  }
  const curl_version_info_data& built = *curl_.version_info(CURLVERSION_NOW);
  std::string bundle = named_or(route.roots_file, built.cainfo);
  const std::string folder = named_or(route.roots_folder, built.capath);
  // Only the system's own is dropped: some versions of libcurl take a null for "the built-in one".
  const bool are_built_in = bundle == named_or("", built.cainfo) && folder == named_or("", built.capath);
  if (are_built_in && bundles.is_redundant(bundle, folder, route.extra_roots)) {
    bundle.clear();
    set(CURLOPT_CAINFO, static_cast<const char*>(nullptr));
  }
  if (route.extra_roots.empty()) return;
  // libcurl can only replace its bundle, so it is given the two joined.
  std::string roots = (bundle.empty() ? "" : read_file(bundle).value_or("")) + '\n' + route.extra_roots;
  curl_blob blob{.data = roots.data(), .len = roots.size(), .flags = CURL_BLOB_COPY};
  set(CURLOPT_CAINFO_BLOB, &blob);
}

void Transfer::set_client_certificate(const Route& route) {
  if (!route.client) return;
  set(CURLOPT_SSLCERT, route.client->certificate.c_str());
  set(CURLOPT_SSLKEY, route.client->key.c_str());
  set(CURLOPT_KEYPASSWD, "");  // or OpenSSL would ask the terminal
}

void Transfer::set_method(const HttpRequest& request) {
  if (request.method == "HEAD") set(CURLOPT_NOBODY, 1L);
  if (!request.is_read()) set(CURLOPT_CUSTOMREQUEST, request.method.c_str());
  if (request.body) {
    set(CURLOPT_UPLOAD, 1L);
    set(CURLOPT_INFILESIZE_LARGE, static_cast<curl_off_t>(request.body->size));
  }
}

void Transfer::set_headers(const Headers& headers) {
  for (const auto& [name, value] : headers.fields()) add_header(fmt::format("{}: {}", name, value));
  add_header("Expect:");  // waiting for "100 Continue" would cost each upload a round trip
  set(CURLOPT_HTTPHEADER, headers_.get());
  set(CURLOPT_USERAGENT, "stax");
}

void Transfer::add_header(const std::string& line) {
  curl_slist* const list = curl_.slist_append(headers_.get(), line.c_str());
  expect_curl_success(list != nullptr);
  if (!headers_) headers_.reset(list);
}

}  // namespace stax

#include "fetch/archive_client.h"

#include <fmt/core.h>

#include <charconv>

#include "base/progress_stream.h"
#include "base/text.h"
#include "net/resuming_download.h"
#include "oci/artifact.h"
#include "store/peeked_stream.h"
#include "store/size_limit.h"

namespace stax {
namespace {

constexpr std::string_view kVendoredArchiveType = "application/vnd.stax.archive.v1";
constexpr std::size_t kPageHeadBytes = 256;

// No registry can have this host, and a URL may hold what a repository's name may not.
Repository vendored_repository(const ArchiveSource& source) {
  return Repository::parse("archive.invalid/" + Digest::of(source.url).hex());
}

// The query may be a signature.
std::string without_query(const ArchiveSource& source) { return std::string(split_once(source.url, '?').first); }

// Servers give any type to any file, so only the content tells.
bool is_web_page(const std::string& head) {
  const std::string start = to_lower(trim(decode_text(head)));
  return start.starts_with("<!doctype html") || start.starts_with("<html") || start.starts_with("<head") ||
         (start.starts_with('<') && start.find("<html") != std::string::npos);
}

Error refusal_of_archive(const HttpResponse& response, const Url& url) {
  const int status = response.status;
  const bool wants_login = status == 401 || status == 403;
  std::string next_step = "try again later";
  if (status == 404 || status == 410) next_step = "check the URL";
  if (wants_login)
    next_step = fmt::format("check the URL, or set STAX_REGISTRY={}, STAX_USERNAME and STAX_PASSWORD", url.authority());
  return {wants_login || status == 404 || status == 410 ? ErrorKind::absent : ErrorKind::unavailable,
          fmt::format("cannot fetch {}: {} answered {}", url.redacted(), response.url.authority(), status), next_step};
}

Error other_bytes(const std::string& url, const std::string& finding) {
  return {ErrorKind::integrity, fmt::format("{} is not the archive that was pinned\n  {}", url, finding),
          "find out why it changed; to accept it, correct its `sha256`, or without one run `stax update NAME`"};
}

}  // namespace

Digest ArchiveClient::fetch(const ArchiveSource& source) {
  if (source.digest && fs::is_directory(store_.folder_of_archive(*source.digest))) return *source.digest;
  return downloads_.get(source.key(), [this, source] { return download(source); });
}

void ArchiveClient::vendor(const ArchiveSource& source, Registry& destination) {
  put(source, destination, {source.digest.value().hex(), "latest"});
}

void ArchiveClient::push_to_cache(const ArchiveSource& source, CacheRepository& cache) {
  cache.attempt_push(without_query(source), [&] {
    CachedSources sources(cache);
    const std::string tag = source.digest.value().hex();
    if (sources.has_whole(vendored_repository(source), Tag::parse(tag))) return;
    put(source, sources, {tag});
    reporter_.status(fmt::format("pushed {} to the build cache", without_query(source)));
  });
}

bool ArchiveClient::take_from_cache(const ArchiveSource& source) {
  CacheRepository* cache = layout_ == nullptr && source.digest ? cache_() : nullptr;
  return cache != nullptr && cache->attempt(fmt::format("not using the copy of {} in", without_query(source)), [&] {
    CachedSources sources(*cache);
    Body body = open_in_layout(source, sources);
    SizeLimit().add_bytes(body.size);
    static_cast<void>(store_.add_archive(std::move(body.bytes), body.size, source.digest));
    reporter_.status(fmt::format("fetched {} from the build cache", without_query(source)));
  });
}

void ArchiveClient::put(const ArchiveSource& source, Registry& destination, const Strings& tags) {
  const Digest& digest = source.digest.value();
  if (!store_.find_blob(digest)) download(source);
  const fs::path file = store_.find_blob(digest).value();
  const Descriptor layer{.media_type = "application/octet-stream", .digest = digest, .size = fs::file_size(file)};
  const Repository repository = vendored_repository(source);
  destination.put_blob(repository, layer, [&] { return std::make_unique<FileStream>(file); });
  for (const std::string& tag : tags) {
    put_artifact(destination, repository, Tag::parse(tag), kVendoredArchiveType, {layer},
                 {{"org.opencontainers.image.url", without_query(source)}});
  }
}

Digest ArchiveClient::download(const ArchiveSource& source) {
  if (take_from_cache(source)) return source.digest.value();
  const std::string url = without_query(source);
  Body body = layout_ != nullptr ? open_in_layout(source, *layout_) : open_on_server(source);
  SizeLimit().add_bytes(body.size);
  if (body.size == 0) reporter_.status("fetching " + url);  // no bar can show it
  ProgressStream shown(std::move(body.bytes), fs::path(source.origin()).filename(), body.size, reporter_);
  auto bytes = std::make_unique<PeekedStream>(shown, kPageHeadBytes);
  if (is_web_page(bytes->head())) {
    throw Error(source.digest ? ErrorKind::integrity : ErrorKind::unusable,
                fmt::format("{} gives a page of HTML, and not an archive", url),
                "give the address that the page's download link has; it may also be a page to log in on");
  }
  try {
    Digest digest = store_.add_archive(std::move(bytes), body.size, source.digest);
    reporter_.status("fetched " + url);
    return digest;
  } catch (const Error& error) {
    if (error.kind() == ErrorKind::integrity) throw other_bytes(url, error.cause());
    throw error.within("in " + url);
  }
}

ArchiveClient::Body ArchiveClient::open_in_layout(const ArchiveSource& source, Registry& layout) try {
  const Repository repository = vendored_repository(source);
  const Image image =
      parse_image(layout.manifest({.repository = repository, .selector = source.digest ? source.digest->hex() : ""}));
  if (image.layers.size() != 1) throw Error(ErrorKind::absent, "it is no archive");
  return {layout.blob(repository, image.layers[0]), image.layers[0].size};
} catch (const Error& error) {
  if (error.kind() != ErrorKind::absent) throw;
  throw Error(ErrorKind::absent, "the layout does not have the archive " + source.url,
              "add it with `stax vendor --no-layout`, or do without the layout");
}

ArchiveClient::Body ArchiveClient::open_on_server(const ArchiveSource& source) {
  const Url url = Url::parse(checked_archive_url(settings_.rewritten(source.url)));
  if (offline_) {
    throw Error(ErrorKind::unavailable, fmt::format("cannot fetch {} while offline", url.redacted()),
                "run once without --offline, or use a layout");
  }
  const auto first = std::make_shared<HttpResponse>(ask(url, {}));
  const std::string length(first->headers.get("content-length"));
  const std::string version(first->headers.get("etag"));
  std::uint64_t size = 0;
  std::from_chars(length.data(), length.data() + length.size(), size);
  const auto ask_again = [this, url, first, version](Headers headers) {
    if (first->body) return std::move(*first);
    HttpResponse response = ask(url, std::move(headers));
    // Without a digest, nothing else would show that the pieces are of two files.
    if (response.headers.get("etag") != version)
      throw Error(ErrorKind::unavailable, url.redacted() + " changed while it was being fetched", "try again");
    return response;
  };
  return {std::make_unique<ResumingDownload>(ask_again, size == 0 ? UINT64_MAX : size,
                                             Backoff(settings_.route(url).retries)),
          size};
}

// Credentials go only to the URL's own host, only if that has refused, and not in the clear. Some hosts refuse
// by denying that the file exists.
HttpResponse ArchiveClient::ask(const Url& url, Headers headers) {
  HttpRequest request{.url = url, .headers = std::move(headers), .bulk = true};
  HttpResponse response = http_.send(request);
  const bool is_refused = response.status == 401 || response.status == 403 || response.status == 404;
  if (is_refused && response.url.origin() == url.origin() && (url.is_https() || url.is_loopback())) {
    const Credentials found = credentials_.find(CredentialKey::parse(url.authority()).host, "");
    if (!found.password.empty()) {
      drain(response);
      request.headers.set("authorization", "Basic " + found.basic());
      response = http_.send(request);
    }
  }
  if (!response.ok()) throw refusal_of_archive(response, url);
  return response;
}

}  // namespace stax

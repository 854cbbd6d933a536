#include "oci/remote_registry.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>
#include <set>

#include "base/json.h"
#include "base/text.h"
#include "net/resuming_download.h"
#include "oci/image.h"

namespace stax {
namespace {

constexpr std::uint64_t kBulkBytes = std::uint64_t{1} << 20U;
constexpr int kMaxTagPages = 1000;
constexpr std::size_t kMaxTags = 500'000;
constexpr std::string_view kTagsPerPage = "1000";  // the most that ECR takes
constexpr std::uint64_t kMaxTagPageBytes = std::uint64_t{16} << 20U;

Url endpoint(const Scope& scope, std::string_view kind, std::string_view name) {
  return scope.registry.resolve(fmt::format("/v2/{}/{}/{}", scope.path, kind, name));
}

std::string manifest_name(const Reference& reference) {
  return reference.digest ? reference.digest->str() : requested_tag(reference).str();
}

void collect_tags(const HttpResponse& page, std::string_view body, std::string_view action, std::set<Tag>& tags) {
  const Json document = Json::parse(body, nullptr, /*allow_exceptions=*/false);
  const Json& names = member(document, "tags");
  if (!document.contains("tags") || !(names.is_array() || names.is_null())) {
    throw senseless_answer(page, action, "is not a list of tags");
  }
  // Some registries list digests, or null, among the tags.
  for (const Json& name : names) {
    const auto* text = name.get_ptr<const std::string*>();
    if (text != nullptr && Tag::is_valid(*text)) tags.insert(Tag::parse(*text));
  }
}

Url upload_address(const HttpResponse& opened, std::string_view action) {
  const std::string_view location = opened.headers.get("location");
  if (location.empty()) throw senseless_answer(opened, action, "does not say where to upload");
  Url url = opened.url.resolve(location);
  if (!opened.url.may_lead_to(url)) {
    throw senseless_answer(opened, action, fmt::format("asks for an upload over plain HTTP to {}", url.authority()));
  }
  return url;
}

// An attempt that broke off leaves a part of the blob in its session, and the registry then refuses the whole.
bool has_lost_its_session(const HttpResponse& stored) {
  return stored.retried && (stored.status == 400 || stored.status == 404 || stored.status == 416);
}

}  // namespace

RemoteRegistry::RemoteRegistry(const Environment& environment, Reporter& reporter)
    : settings_(environment, reporter), http_(settings_, reporter), authenticator_(http_, environment) {}

RawManifest RemoteRegistry::manifest(const Reference& reference) {
  const Scope scope = scope_of(reference.repository, Access::pull);
  const std::string action = "fetch " + reference.str();
  HttpRequest request{.url = endpoint(scope, "manifests", manifest_name(reference))};
  request.headers.set("accept", fmt::format("{}, {}, {}, {}", media_type::kManifest, media_type::kIndex,
                                            media_type::kDockerManifest, media_type::kDockerIndex));
  auto [response, bytes] = ask_whole(request, scope, action, kMaxMetadataBytes, "the manifest of " + reference.str());

  if (reference.digest && Digest::of(bytes) != *reference.digest) {
    throw Error(ErrorKind::integrity,
                fmt::format("cannot {}: {} sent a manifest with digest {}", action, response.url.authority(),
                            Digest::of(bytes).str()),
                "try again; if it stays so, the registry or a proxy is altering content");
  }
  if (!trim(bytes).starts_with('{')) throw senseless_answer(response, action, "is not a manifest");
  try {
    return identify_manifest(std::move(bytes), response.headers.get("content-type"));
  } catch (const Error& error) {
    throw error.within("served as " + reference.str());
  }
}

std::unique_ptr<ByteStream> RemoteRegistry::blob(const Repository& repository, const Descriptor& blob) {
  if (blob.data) return std::make_unique<StringStream>(*blob.data);
  const Scope scope = scope_of(repository, Access::pull);
  const auto ask_again =
      [this, scope, name = blob.digest.str(), bulk = blob.size > kBulkBytes,
       action = fmt::format("fetch blob {} of {}", blob.digest.str(), repository.str())](Headers headers) {
        return ask({.url = endpoint(scope, "blobs", name), .headers = std::move(headers), .bulk = bulk}, scope, action);
      };
  return std::make_unique<ResumingDownload>(ask_again, blob.size, backoff_for(scope));
}

std::vector<Tag> RemoteRegistry::tags(const Repository& repository) {
  const Scope scope = scope_of(repository, Access::pull);
  const std::string action = "list the tags of " + repository.str();
  std::set<Tag> tags;
  Url url = endpoint(scope, "tags", "list").with_parameter("n", kTagsPerPage);
  for (int pages = 1;; ++pages) {
    const auto [page, body] =
        ask_whole({.url = url}, scope, action, kMaxTagPageBytes, "the tag list at " + url.redacted());
    collect_tags(page, body, action, tags);
    const auto link = next_link(page.headers.get("link"));
    if (!link) return {tags.begin(), tags.end()};
    if (pages == kMaxTagPages || tags.size() > kMaxTags) {
      throw senseless_answer(page, action,
                             fmt::format("goes on beyond the limit of {} pages or {} tags", kMaxTagPages, kMaxTags));
    }
    url = page.url.resolve(*link);
    if (url.origin() != page.url.origin()) throw senseless_answer(page, action, "continues at " + url.origin());
  }
}

void RemoteRegistry::put_blob(const Repository& repository, const Descriptor& blob, const BlobOpener& content) {
  const Scope scope = scope_of(repository, Access::push);
  const std::string action = fmt::format("upload blob {} to {}", blob.digest.str(), repository.str());
  // Whatever else a HEAD says, the upload will say it better, since its answers have a body.
  if (authenticator_.send({.method = "HEAD", .url = endpoint(scope, "blobs", blob.digest.str())}, scope).ok()) return;

  Backoff backoff = backoff_for(scope);
  HttpResponse stored = upload(scope, blob, content, action);
  while (has_lost_its_session(stored) && backoff.wait()) stored = upload(scope, blob, content, action);
  if (!stored.ok()) throw refusal(stored, scope.access, action, scope.host);
  drain(stored);
}

HttpResponse RemoteRegistry::upload(const Scope& scope, const Descriptor& blob, const BlobOpener& content,
                                    std::string_view action) {
  HttpResponse opened =
      ask({.method = "POST", .url = endpoint(scope, "blobs", "uploads/"), .body = HttpBody::of("")}, scope, action);
  drain(opened);
  HttpRequest request{.method = "PUT",
                      .url = upload_address(opened, action).with_parameter("digest", blob.digest.str()),
                      .body = HttpBody{.size = blob.size, .open = content},
                      .bulk = blob.size > kBulkBytes};
  request.headers.set("content-type", "application/octet-stream");
  return authenticator_.send(std::move(request), scope);
}

bool RemoteRegistry::mount_blob(const Repository& repository, const Descriptor& blob, const Repository& from) {
  if (from.host() != repository.host()) return false;
  Scope scope = scope_of(repository, Access::push);
  scope.mount_from = from.path();
  const Url url = endpoint(scope, "blobs", "uploads/")
                      .with_parameter("mount", blob.digest.str())
                      .with_parameter("from", from.path());
  try {
    HttpResponse answer = authenticator_.send({.method = "POST", .url = url, .body = HttpBody::of("")}, scope);
    drain(answer);
    if (answer.status == 202) {  // it has opened an ordinary upload instead, which nobody will finish
      HttpResponse closed =
          authenticator_.send({.method = "DELETE", .url = upload_address(answer, "mount a blob")}, scope);
      drain(closed);
    }
    return answer.status == 201;
  } catch (const Error&) {
    return false;  // the upload that follows will say what is wrong, if anything is
  }
}

void RemoteRegistry::put_manifest(const Repository& repository, const std::optional<Tag>& tag,
                                  const RawManifest& manifest) {
  const Scope scope = scope_of(repository, Access::push);
  const std::string& name = tag ? tag->str() : manifest.digest.str();
  HttpRequest request{.method = "PUT", .url = endpoint(scope, "manifests", name), .body = HttpBody::of(manifest.bytes)};
  request.headers.set("content-type", manifest.media_type);
  HttpResponse stored =
      ask(std::move(request), scope, fmt::format("push {}{}{}", repository.str(), tag ? ':' : '@', name));
  drain(stored);
}

Scope RemoteRegistry::scope_of(const Repository& repository, Access access) const {
  const std::string host = repository.host();
  return {.registry = settings_.address(host), .host = host, .path = repository.path(), .access = access};
}

Backoff RemoteRegistry::backoff_for(const Scope& scope) const {
  return Backoff(settings_.route(scope.registry).retries);
}

RemoteRegistry::Document RemoteRegistry::ask_whole(const HttpRequest& request, const Scope& scope,
                                                   std::string_view action, std::uint64_t limit,
                                                   std::string_view what) {
  Backoff backoff = backoff_for(scope);
  while (true) {
    HttpResponse response = ask(request, scope, action);
    try {
      std::string bytes = read_all(*response.body, limit, what);
      return {.response = std::move(response), .bytes = std::move(bytes)};
    } catch (const Error& error) {
      if (error.kind() != ErrorKind::unavailable || !backoff.wait()) throw;
    }
  }
}

HttpResponse RemoteRegistry::ask(HttpRequest request, const Scope& scope, std::string_view action) {
  HttpResponse response = authenticator_.send(std::move(request), scope);
  if (!response.ok()) throw refusal(response, scope.access, action, scope.host);
  return response;
}

}  // namespace stax

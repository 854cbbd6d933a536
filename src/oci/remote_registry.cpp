#include "oci/remote_registry.h"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/json.h"
#include "base/text.h"
#include "net/resuming_download.h"
#include "oci/blob_upload.h"
#include "oci/descriptor_json.h"
#include "oci/image.h"
#include "oci/tag_list.h"

namespace stax {
namespace {

constexpr std::uint64_t kMaxTagPageBytes = std::uint64_t{16} << 20U;
constexpr int kMaxReferrerPages = 20;

HttpRequest manifest_request(const Scope& scope, const Reference& reference) {
  HttpRequest request{
      .url = scope.endpoint("manifests", reference.digest ? reference.digest->str() : requested_tag(reference).str())};
  request.headers.set("accept", fmt::format("{}, {}, {}, {}", media_type::kManifest, media_type::kIndex,
                                            media_type::kDockerManifest, media_type::kDockerIndex));
  return request;
}

RawManifest served_manifest(WholeResponse answer, const Reference& reference) {
  const std::string action = "fetch " + reference.str();
  auto& [response, bytes] = answer;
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

}  // namespace

RemoteRegistry::RemoteRegistry(const Environment& environment, Reporter& reporter)
    : settings_(environment, reporter), http_(settings_, reporter), authenticator_(http_, environment, reporter) {}

RawManifest RemoteRegistry::manifest(const Reference& reference) {
  const Scope scope = scope_of(reference.repository, Access::pull);
  return served_manifest(ask_whole(manifest_request(scope, reference), scope, "fetch " + reference.str(),
                                   kMaxMetadataBytes, "the manifest of " + reference.str()),
                         reference);
}

std::unique_ptr<ByteStream> RemoteRegistry::blob(const Repository& repository, const Descriptor& blob) {
  if (blob.data) return std::make_unique<StringStream>(*blob.data);
  const Scope scope = scope_of(repository, Access::pull);
  const auto ask_again =
      [this, scope, name = blob.digest.str(), bulk = blob.size > kBulkBytes,
       action = fmt::format("fetch blob {} of {}", blob.digest.str(), repository.str())](Headers headers) {
        return ask({.url = scope.endpoint("blobs", name), .headers = std::move(headers), .bulk = bulk}, scope, action);
      };
  return std::make_unique<ResumingDownload>(ask_again, blob.size, http_.backoff_for(scope.registry));
}

std::vector<Tag> RemoteRegistry::tags(const Repository& repository) {
  const Scope scope = scope_of(repository, Access::pull);
  const std::string action = "list the tags of " + repository.str();
  return read_tag_list(scope.endpoint("tags", "list"), action, [&](const Url& url) {
    return ask_whole({.url = url}, scope, action, kMaxTagPageBytes, "the tag list at " + url.redacted());
  });
}

// With the scope of a push: to one who only pulls, big registries deny a repository that does not exist yet.
std::optional<RawManifest> RemoteRegistry::find_tagged(const Repository& repository, const Tag& tag) {
  const Reference reference{.repository = repository, .selector = tag.str()};
  const Scope scope = scope_of(repository, Access::push);
  WholeResponse answer = try_whole(manifest_request(scope, reference), scope, "the manifest of " + reference.str());
  const int status = answer.response.status;
  if (answer.response.ok()) return served_manifest(std::move(answer), reference);
  if (status == 404 || (status == 403 && is_unlisted(repository, tag))) return std::nullopt;
  throw refusal(answer.response, Access::pull, "fetch " + reference.str(), scope.host);
}

// Artifactory may answer 403 for a manifest that is missing.
bool RemoteRegistry::is_unlisted(const Repository& repository, const Tag& tag) try {
  return std::ranges::count(tags(repository), tag) == 0;
} catch (const Error& error) {
  if (error.kind() != ErrorKind::absent) throw;
  return false;
}

std::optional<std::vector<Descriptor>> RemoteRegistry::referrers(const Repository& repository, const Digest& subject) {
  const Scope scope = scope_of(repository, Access::pull);
  const std::string what = fmt::format("the referrers of {}@{}", repository.str(), subject.str());
  std::optional<std::vector<Descriptor>> found;
  Url url = scope.endpoint("referrers", subject.str());
  for (int pages = 0; pages < kMaxReferrerPages; ++pages) {
    auto [response, bytes] = try_whole({.url = url}, scope, what);
    if (response.means_not_now()) throw refusal(response, scope.access, "list " + what, scope.host);
    // Registries without the API answer in all kinds of ways, and not only with 404.
    const Json page = Json::parse(bytes, nullptr, /*allow_exceptions=*/false);
    if (!page.contains("manifests")) break;
    if (!found) found.emplace();
    std::ranges::move(read_sound_descriptors(page["manifests"]), std::back_inserter(*found));
    const auto link = next_link(response.headers.get("link"));
    if (!link) break;
    url = response.url.resolve(*link);
    if (url.origin() != response.url.origin())
      throw senseless_answer(response, "list " + what, "continues at " + url.origin());
  }
  return found;
}

void RemoteRegistry::treat_as_optional(const Repository& repository) {
  const Scope scope = scope_of(repository, Access::pull);
  std::vector<Url> starts;
  for (const char* kind : {"manifests", "blobs", "tags", "referrers"}) starts.push_back(scope.endpoint(kind, ""));
  http_.give_up_after_a_stall(starts);
}

bool RemoteRegistry::has_blob(const Repository& repository, const Descriptor& blob) {
  const Scope scope = scope_of(repository, Access::push);
  return authenticator_.send({.method = "HEAD", .url = scope.endpoint("blobs", blob.digest.str())}, scope).ok();
}

void RemoteRegistry::put_blob(const Repository& repository, const Descriptor& blob, const BlobOpener& content) {
  const Scope scope = scope_of(repository, Access::push);
  BlobUpload(authenticator_, scope, blob).send(content, http_.backoff_for(scope.registry));
}

bool RemoteRegistry::mount_blob(const Repository& repository, const Descriptor& blob, const Repository& from) {
  if (from.host() != repository.host()) return false;
  Scope scope = scope_of(repository, Access::push);
  scope.mount_from = from.path();
  return BlobUpload(authenticator_, scope, blob).mount();
}

void RemoteRegistry::put_manifest(const Repository& repository, const std::optional<Tag>& tag,
                                  const RawManifest& manifest) {
  const Scope scope = scope_of(repository, Access::push);
  const std::string& name = tag ? tag->str() : manifest.digest.str();
  HttpRequest request{.method = "PUT", .url = scope.endpoint("manifests", name), .body = HttpBody::of(manifest.bytes)};
  request.headers.set("content-type", manifest.media_type);
  const std::string action = fmt::format("push {}{}{}", repository.str(), tag ? ':' : '@', name);
  for (Backoff backoff = http_.backoff_for(scope.registry);;) {
    try {
      HttpResponse stored = ask(request, scope, action);
      drain(stored);
      return;
    } catch (const Error& error) {
      // A registry may miss a blob for a moment, as when another push is storing the same.
      if (error.cause().find("BLOB_UNKNOWN") == std::string::npos || !backoff.wait()) throw;
    }
  }
}

Scope RemoteRegistry::scope_of(const Repository& repository, Access access) const {
  const std::string host = repository.host();
  return {.registry = settings_.address(host), .host = host, .path = repository.path(), .access = access};
}

HttpResponse RemoteRegistry::ask(const HttpRequest& request, const Scope& scope, std::string_view action) {
  HttpResponse response = authenticator_.send(request, scope);
  if (!response.ok()) throw refusal(response, scope.access, action, scope.host);
  return response;
}

WholeResponse RemoteRegistry::ask_whole(const HttpRequest& request, const Scope& scope, std::string_view action,
                                        std::uint64_t limit, std::string_view what) {
  return read_whole([&] { return ask(request, scope, action); }, http_.backoff_for(scope.registry), limit, what);
}

WholeResponse RemoteRegistry::try_whole(const HttpRequest& request, const Scope& scope, std::string_view what) {
  return read_whole([&] { return authenticator_.send(request, scope); }, http_.backoff_for(scope.registry),
                    kMaxMetadataBytes, what);
}

}  // namespace stax

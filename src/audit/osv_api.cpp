#include "audit/osv_api.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "base/worker_pool.h"

namespace stax {
namespace {

constexpr std::uint64_t kMaxPageBytes = std::uint64_t{64} << 20U;
constexpr int kMaxPages = 200;

// A path on this machine means nothing to the server, and is none of its business.
bool is_remote(const Release& release) {
  return !release.repository.starts_with("file:") && !release.repository.starts_with('/') &&
         !release.repository.starts_with('.');
}

std::vector<Json> queries_for(const Upstream& upstream) {
  std::vector<Json> queries;
  if (!upstream.commit.empty()) queries.push_back({{"commit", upstream.commit}});
  for (const Release& release : upstream.releases) {
    if (!is_remote(release)) continue;
    for (const std::string& tag : release.tags()) {
      queries.push_back({{"package", {{"ecosystem", "GIT"}, {"name", release.repository}}}, {"version", tag}});
    }
  }
  return queries;
}

std::string gap_of(const Upstream& upstream) {
  if (!upstream.commit.empty()) return {};
  for (const Release& release : upstream.releases) {
    if (!is_remote(release)) return "its `source` is a local path";
  }
  return upstream.gap;
}

Json post(HttpClient& client, const Url& url, const Json& query) {
  HttpRequest request{.method = "POST", .url = url, .body = HttpBody::of(compact_json(query))};
  request.headers.set("content-type", "application/json");
  HttpResponse response = client.send(request);
  if (!response.ok()) throw Error(ErrorKind::unavailable, fmt::format("it answered with status {}", response.status));
  return parse_json(read_all(*response.body, kMaxPageBytes, "its answer"), "its answer");
}

void read_pages(HttpClient& client, const Url& url, Json query, std::vector<Advisory>& advisories) {
  for (int count = 0; count < kMaxPages; ++count) {
    const Json page = post(client, url, query);
    for (const Json& record : list_at(page, "vulns")) {
      if (auto advisory = read_advisory(record)) advisories.push_back(std::move(*advisory));
    }
    const std::string token = text_at(page, "next_page_token");
    if (token.empty()) return;
    query["page_token"] = token;
  }
  throw Error(ErrorKind::unavailable, fmt::format("its answer goes on past the limit of {} pages", kMaxPages));
}

}  // namespace

Url osv_query_url(const Environment& environment) {
  std::string base = environment.get("STAX_OSV_URL").value_or("https://api.osv.dev");
  while (base.ends_with('/')) base.pop_back();
  try {
    return Url::parse(base + "/v1/query");
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::unavailable) throw;
    throw Error(ErrorKind::invalid_input, "STAX_OSV_URL: " + error.cause(), "set it to an http or https address");
  }
}

std::vector<Lookup> ask_osv(HttpClient& client, const Url& url, std::span<const Upstream> upstreams, std::size_t jobs) {
  std::vector<Lookup> lookups(upstreams.size());
  try {
    parallel_for(upstreams.size(), jobs, [&](std::size_t index) {
      lookups[index].gap = gap_of(upstreams[index]);
      for (const Json& query : queries_for(upstreams[index])) read_pages(client, url, query, lookups[index].advisories);
    });
  } catch (const Error& error) {
    throw Error(ErrorKind::unavailable, fmt::format("cannot get advisories from {}: {}", url.redacted(), error.cause()),
                "try again, or name a folder of OSV files with --db");
  }
  return lookups;
}

}  // namespace stax

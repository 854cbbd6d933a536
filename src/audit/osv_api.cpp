#include "audit/osv_api.h"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "audit/matching.h"
#include "base/host.h"
#include "base/text.h"
#include "base/worker_pool.h"

namespace stax {
namespace {

constexpr std::uint64_t kMaxPageBytes = std::uint64_t{64} << 20U;
constexpr int kMaxPages = 200;

// A path on this machine means nothing to the server, and is none of its business.
bool is_remote(std::string_view repository) {
  return !repository.starts_with("file:") && !is_absolute_path(repository) && !repository.starts_with('.');
}

// OSV compares addresses exactly, and has those of some hosts in lower case.
std::set<Json> spellings_of(const std::string& repository) {
  return {Json{{"ecosystem", "GIT"}, {"name", repository}}, Json{{"ecosystem", "GIT"}, {"name", to_lower(repository)}}};
}

std::vector<Json> queries_for(const Upstream& upstream) {
  std::vector<Json> queries;
  if (!upstream.commit.empty()) queries.push_back({{"commit", upstream.commit}});
  for (const Release& release : upstream.releases) {
    if (!is_remote(release.repository)) continue;
    for (const Json& package : spellings_of(release.repository)) {
      for (const std::string& tag : release.tags()) queries.push_back({{"package", package}, {"version", tag}});
    }
  }
  return queries;
}

std::string gap_of(const Upstream& upstream) {
  if (!upstream.commit.empty()) return {};
  for (const Release& release : upstream.releases) {
    if (!is_remote(release.repository)) return "its `source` is a local path";
  }
  return upstream.gap;
}

Json post(HttpClient& client, const Url& url, const Json& query) {
  HttpRequest request{.method = "POST", .url = url, .body = HttpBody::of(compact_json(query))};
  request.headers.set("content-type", "application/json");
  const auto ask = [&] {
    HttpResponse response = client.send(request);
    if (!response.ok()) throw Error(ErrorKind::unavailable, fmt::format("it answered with status {}", response.status));
    return response;
  };
  return parse_json(read_whole(ask, client.backoff_for(url), kMaxPageBytes, "its answer").bytes, "its answer");
}

void read_pages(HttpClient& client, const Url& url, Json query, const std::function<void(const Json&)>& take) {
  for (int count = 0; count < kMaxPages; ++count) {
    const Json page = post(client, url, query);
    std::ranges::for_each(list_at(page, "vulns"), take);
    const std::string token = text_at(page, "next_page_token");
    if (token.empty()) return;
    query["page_token"] = token;
  }
  throw Error(ErrorKind::unavailable, fmt::format("its answer goes on past the limit of {} pages", kMaxPages));
}

// An empty answer looks the same for a repository that OSV does not track, and for a record that lists commits and no
// tags. The records of all versions tell.
void check_empty_answer(HttpClient& client, const Url& url, const Upstream& upstream, AdvisoryLookup& lookup) {
  bool is_tracked = false;
  const auto take = [&](const Json& record) {
    is_tracked = true;
    const auto advisory = read_advisory(record);
    if (advisory && upstream.commit.empty()) apply_record(record, *advisory, upstream, lookup);
  };
  for (const std::string& repository : upstream.repositories) {
    if (!is_remote(repository)) continue;
    for (const Json& package : spellings_of(repository)) read_pages(client, url, {{"package", package}}, take);
  }
  if (!is_tracked) lookup.gap = kUntracked;
}

AdvisoryLookup look_up(HttpClient& client, const Url& url, const Upstream& upstream) {
  AdvisoryLookup lookup{.gap = gap_of(upstream)};
  for (const Json& query : queries_for(upstream)) {
    read_pages(client, url, query, [&](const Json& record) {
      if (auto advisory = read_advisory(record)) lookup.advisories.push_back(std::move(*advisory));
    });
  }
  if (lookup.gap.empty() && lookup.advisories.empty()) check_empty_answer(client, url, upstream, lookup);
  return lookup;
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

std::vector<AdvisoryLookup> ask_osv(HttpClient& client, const Url& url, std::span<const Upstream> upstreams,
                                    std::size_t jobs) {
  std::vector<AdvisoryLookup> lookups(upstreams.size());
  try {
    parallel_for(upstreams.size(), jobs,
                 [&](std::size_t index) { lookups[index] = look_up(client, url, upstreams[index]); });
  } catch (const Error& error) {
    throw Error(ErrorKind::unavailable, fmt::format("cannot get advisories from {}: {}", url.redacted(), error.cause()),
                "try again, or name a folder of OSV files with --db");
  }
  return lookups;
}

}  // namespace stax

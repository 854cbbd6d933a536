#include "audit/matching.h"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "model/version.h"

namespace stax {
namespace {

enum class Verdict : std::uint8_t { unrelated, spared, undecided, affected };  // the greater prevails

std::set<std::string> repositories_in(const Json& affected) {
  std::set<std::string> repositories{repository_identity(text_at(object_at(affected, "package"), "name"))};
  for (const Json& range : list_at(affected, "ranges"))
    repositories.insert(repository_identity(text_at(range, "repo")));
  return repositories;
}

// Without the history, only the ends of a range are known to be in it.
std::set<std::string> commits_in(const Json& affected) {
  std::set<std::string> commits;
  for (const Json& range : list_at(affected, "ranges")) {
    for (const Json& event : list_at(range, "events"))
      commits.insert({text_at(event, "introduced"), text_at(event, "last_affected")});
  }
  commits.erase("");
  return commits;
}

// Events come in any order: a version is affected if nothing closes the range after the last opening before it.
Verdict place_in(const Json& range, const Release& release) {
  const auto version = Version::parse(release.version);
  if (!version) return Verdict::undecided;
  std::optional<Version> opened;
  std::optional<Version> fixed;
  std::optional<Version> last;
  const Version start{.prerelease = {"0"}};
  for (const Json& event : list_at(range, "events")) {
    for (const auto& [key, latest] : {std::pair{"introduced", &opened}, {"fixed", &fixed}, {"last_affected", &last}}) {
      const std::string text = text_at(event, key);
      if (text.empty()) continue;
      const auto bound = text == "0" ? start : Version::parse(text);
      if (!bound) return Verdict::undecided;
      if (latest == &last ? bound < version : bound <= version) *latest = std::max(*latest, bound);
    }
  }
  return opened && fixed <= opened && last < opened ? Verdict::affected : Verdict::spared;
}

Verdict judge_release(const Json& affected, const Release& release) {
  if (!repositories_in(affected).contains(repository_identity(release.repository))) return Verdict::unrelated;
  const std::set<std::string> listed = texts_at(affected, "versions");
  if (release.is_among(listed)) return Verdict::affected;
  std::optional<Verdict> by_ranges;
  for (const Json& range : list_at(affected, "ranges")) {
    if (text_at(range, "type") != "GIT") by_ranges = std::max(by_ranges, {place_in(range, release)});
  }
  return by_ranges.value_or(listed.empty() ? Verdict::undecided : Verdict::spared);
}

Verdict judge(const Json& record, const Upstream& upstream) {
  Verdict verdict = Verdict::unrelated;
  for (const Json& affected : list_at(record, "affected")) {
    if (commits_in(affected).contains(upstream.commit)) return Verdict::affected;
    for (const Release& release : upstream.releases) verdict = std::max(verdict, judge_release(affected, release));
  }
  return verdict;
}

}  // namespace

UpstreamIndex::UpstreamIndex(std::span<const Upstream> upstreams) {
  for (std::size_t place = 0; place < upstreams.size(); ++place) {
    by_commit_.emplace(upstreams[place].commit, place);
    for (const Release& release : upstreams[place].releases)
      by_repository_.emplace(repository_identity(release.repository), place);
  }
}

std::set<std::size_t> UpstreamIndex::named_by(const Json& record) const {
  std::set<std::size_t> places;
  const auto look_up = [&](const std::set<std::string>& keys, const std::multimap<std::string, std::size_t>& index) {
    for (const std::string& key : keys) {
      for (auto [entry, end] = index.equal_range(key); entry != end; ++entry) places.insert(entry->second);
    }
  };
  for (const Json& affected : list_at(record, "affected")) {
    look_up(commits_in(affected), by_commit_);
    look_up(repositories_in(affected), by_repository_);
  }
  return places;
}

bool apply_record(const Json& record, const Advisory& advisory, const Upstream& upstream, AdvisoryLookup& lookup) {
  const Verdict verdict = judge(record, upstream);
  if (verdict == Verdict::affected) lookup.advisories.push_back(advisory);
  if (verdict == Verdict::undecided)
    lookup.gap = fmt::format("its version cannot be placed in the ranges of {}", advisory.id);
  return verdict != Verdict::unrelated;
}

}  // namespace stax

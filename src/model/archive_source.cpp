#include "model/archive_source.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "base/text.h"
#include "model/description.h"
#include "model/version.h"

namespace stax {
namespace {

constexpr auto kArchiveEndings = std::to_array<std::string_view>(
    {".tar.gz", ".tar.xz", ".tar.bz2", ".tar.zst", ".tgz", ".txz", ".tbz2", ".tbz", ".tzst", ".tar", ".zip"});
// Where the address of a repository ends, and that of one of its files goes on.
constexpr auto kRepositoryEnds = std::to_array<std::string_view>({"/-/", "/archive/", "/releases/download/"});

bool is_http(std::string_view text) {
  const std::string start = to_lower(text.substr(0, 8));
  return start.starts_with("http://") || start.starts_with("https://");
}

// Where the path starts.
std::size_t end_of_host(std::string_view url) {
  return std::min(url.find_first_of("/?", url.find("://") + 3), url.size());
}

// The file's name without its ending, as a part of `url`. It may lie in the query, or be followed by "/download".
std::string_view archive_stem(std::string_view url) {
  for (std::string_view rest = url.substr(end_of_host(url)); !rest.empty();) {
    const std::size_t separator = rest.find_last_of("/?&=");
    const std::string_view piece = rest.substr(separator + 1);
    for (const std::string_view ending : kArchiveEndings) {
      if (to_lower(piece).ends_with(ending)) return piece.substr(0, piece.size() - ending.size());
    }
    rest = rest.substr(0, separator);
  }
  return {};
}

bool starts_version(std::string_view text) {
  if (text.starts_with('v')) text.remove_prefix(1);
  return !text.empty() && is_digit(text.front());
}

bool is_commit_id(std::string_view text) {
  return text.size() >= 7 && text.find_first_not_of("0123456789abcdef") == text.npos;
}

struct ArchiveName {
  std::string_view name;
  std::string_view release;  // with whatever follows it
};

ArchiveName split_stem(std::string_view stem) {
  for (std::size_t at = 0; at < stem.size(); ++at) {
    if (at > 0 && stem[at - 1] != '-' && stem[at - 1] != '_') continue;
    const std::string_view rest = stem.substr(at);
    // A name may start with a digit, as 7zip does.
    const bool is_release = starts_version(rest) && (at > 0 || Version::of_tag(rest, ""));
    if (is_release || is_commit_id(rest)) return {stem.substr(0, at == 0 ? 0 : at - 1), rest};
  }
  return {stem, {}};
}

// "1.2.3" for "1.2.3-linux-x64", "1_2_3" or "1.2.3.orig". A pre-release stays.
std::string version_in(std::string_view release) {
  if (!starts_version(release) || (is_commit_id(release) && !std::ranges::all_of(release, is_digit))) return "";
  if (release.starts_with('v')) release.remove_prefix(1);
  const std::size_t first = release.find_first_not_of("0123456789");
  std::string version(release.substr(0, first));
  std::string_view rest = release.substr(version.size());
  while (rest.size() > 1 && rest[0] == release[first] && is_digit(rest[1])) {
    const std::size_t end = std::min(rest.find_first_of("._-+", 1), rest.size());
    version.append(".").append(rest.substr(1, end - 1));
    rest.remove_prefix(end);
  }
  for (const std::string_view mark : {"-alpha", "-beta", "-pre", "-rc"}) {
    if (to_lower(rest).starts_with(mark)) return version.append(rest.substr(0, rest.find_first_of("_-+", 1)));
  }
  return version;
}

std::string_view last_segment_of(std::string_view url) { return url.substr(url.rfind('/') + 1); }

}  // namespace

std::string ArchiveSource::repository() const {
  for (const std::string_view end : kRepositoryEnds) {
    const std::size_t at = url.find(end, end_of_host(url));
    const bool has_owner = std::ranges::count(url.substr(0, at), '/') >= 4;
    if (at != url.npos && has_owner) return url.substr(0, at);
  }
  return "";
}

std::string ArchiveSource::origin() const {
  const std::string_view stem = archive_stem(url);
  if (stem.empty()) return std::string(kArchivePrefix) + url;
  const std::string project = repository();
  // A snapshot is named after its tag or branch.
  const bool is_snapshot = !project.empty() && url.compare(project.size(), 9, "/archive/") == 0;
  const std::string name(is_snapshot ? "" : split_stem(stem).name);
  std::string place = project;
  if (place.empty()) {
    const std::size_t host = end_of_host(url);
    const std::string_view path(std::string_view(url).substr(host).begin(), stem.begin());
    place = url.substr(0, host);
    for (const std::string_view folder : split(split_once(path, '?').first, '/')) {
      if (!folder.empty() && split_stem(folder).release.empty()) place.append("/").append(folder);
    }
  }
  if (!name.empty() && last_segment_of(place) != name) place += '/' + name;
  return std::string(kArchivePrefix) + place;
}

std::string ArchiveSource::key() const {
  return fmt::format("{}{}{}", kArchivePrefix, url, digest ? '#' + digest->str() : "");
}

bool is_archive_url(std::string_view text) { return is_http(text) && !archive_stem(text).empty(); }

std::string checked_archive_url(const std::string& url) {
  if (is_http(url) && url.find('@') < end_of_host(url)) {
    // The message leaves the URL out, since it holds the secret.
    throw Error(ErrorKind::invalid_input, "this URL holds credentials, which would end up in the lock",
                "take them out, and set STAX_REGISTRY to its host, STAX_USERNAME and STAX_PASSWORD");
  }
  const auto is_out_of_place = [](char c) { return is_control(c) || c == ' ' || c == '#'; };
  if (!is_http(url) || end_of_host(url) == url.find("://") + 3 || std::ranges::any_of(url, is_out_of_place)) {
    throw Error(ErrorKind::invalid_input, fmt::format("'{}' is not the URL of an archive", url),
                "write it like https://example.com/x-1.2.3.tar.gz, with %20 for a space and without a '#' part");
  }
  return url;
}

namespace source_kind {

template <>
std::optional<ArchiveSource> from_key(std::string_view key) try {
  if (!key.starts_with(kArchivePrefix)) return std::nullopt;
  const auto [url, digest] = split_once(key.substr(kArchivePrefix.size()), '#');
  return ArchiveSource{.url = checked_archive_url(std::string(url)),
                       .digest = digest.empty() ? std::nullopt : std::optional(Digest::parse(digest))};
} catch (const Error&) {
  return std::nullopt;
}

std::string tag(const ArchiveSource& archive) {
  if (!archive.version.empty()) return archive.version;
  const std::string_view stem = archive_stem(archive.url);
  if (stem.empty()) return "";
  std::string version = version_in(split_stem(stem).release);
  if (!version.empty() || archive.repository().empty()) return version;
  // A release's file may leave its version to the tag above it.
  const std::string_view folder(archive.url.data(), stem.data() - 1);
  return version_in(split_stem(last_segment_of(folder)).release);
}

}  // namespace source_kind

}  // namespace stax

#include "model/git_source.h"

#include <fmt/core.h>
#include <stax/error.h>

#include <algorithm>
#include <array>

#include "base/text.h"
#include "model/version.h"

namespace stax {
namespace {

constexpr std::string_view kRev = "rev=";
constexpr std::string_view kPath = "&path=";

// A user's name and a path keep their capitals.
std::string with_lower_case_host(std::string_view url) {
  const std::size_t slashes = url.find("://");
  const std::size_t start = slashes == std::string_view::npos ? 0 : slashes + 3;
  const std::string_view authority = url.substr(start, url.find_first_of("/:", start) - start);
  const std::size_t host = authority.rfind('@') + 1;
  return fmt::format("{}{}{}{}", to_lower(url.substr(0, start)), authority.substr(0, host),
                     to_lower(authority.substr(host)), url.substr(start + authority.size()));
}

// Azure DevOps and Bitbucket put a name before the host, and other hosts take a token there.
bool may_be_token(std::string_view user) {
  constexpr std::array kTokenStarts{"ghp_", "gho_", "ghs_", "ghu_", "ghr_", "github_pat_", "glpat-", "gldt-", "glcbt-"};
  constexpr std::size_t kShortestToken = 16;
  constexpr std::size_t kLongestName = 50;
  const auto is_random = [](std::string_view part) {
    return part.size() >= 2 * kShortestToken || (part.size() >= kShortestToken && std::ranges::any_of(part, is_digit));
  };
  return !is_word(user, "._-") || user.size() > kLongestName || std::ranges::any_of(split(user, '-'), is_random) ||
         std::ranges::any_of(kTokenStarts, [&](const char* start) { return user.starts_with(start); });
}

}  // namespace

std::string GitSource::origin() const {
  return GitSource{.url = with_lower_case_host(url), .subfolder = subfolder}.written_origin();
}

std::string GitSource::written_origin() const {
  std::string_view bare = url;
  while (bare.ends_with('/')) bare.remove_suffix(1);
  if (bare.ends_with(".git")) bare.remove_suffix(4);
  if (bare.ends_with('/')) bare.remove_suffix(1);
  return fmt::format("{}{}{}{}", kGitPrefix, bare, subfolder.empty() ? "" : "/", subfolder);
}

std::string GitSource::key() const {
  std::string text = std::string(kGitPrefix) + url;
  if (!version.empty()) text += '#' + version;
  if (!rev.empty()) text += fmt::format("#{}{}", kRev, rev);
  if (!subfolder.empty()) text += std::string(kPath) + subfolder;
  return text;
}

GitSource GitSource::from_key(std::string_view key) {
  auto [url, selector] = split_once(key.substr(kGitPrefix.size()), '#');
  GitSource source{.url = std::string(url)};
  if (const std::size_t path = selector.find(kPath); path != std::string_view::npos) {
    source.subfolder = selector.substr(path + kPath.size());
    selector = selector.substr(0, path);
  }
  if (selector.starts_with(kRev)) {
    source.rev = selector.substr(kRev.size());
  } else {
    source.version = selector;
  }
  return source;
}

std::string checked_git_url(const std::string& url) {
  const std::size_t slashes = url.find("://");
  const std::string scheme = slashes == std::string::npos ? "" : to_lower(url.substr(0, slashes));
  const std::string_view rest = std::string_view(url).substr(scheme.empty() ? 0 : slashes + 3);
  const std::string_view authority = split_once(rest, '/').first;
  const std::size_t at = authority.rfind('@');
  if (at != std::string_view::npos &&
      (authority.find(':') < at || (scheme.starts_with("http") && may_be_token(authority.substr(0, at))))) {
    // The message leaves the URL out, since it holds the secret.
    throw Error(ErrorKind::invalid_input, "this git URL holds credentials, which would end up in the lock",
                "take them out, and give them to one of git's credential helpers");
  }
  const bool known_scheme =
      scheme == "https" || scheme == "http" || scheme == "ssh" || scheme == "git" || scheme == "file";
  const bool like_scp =
      scheme.empty() && authority.find(':') != std::string_view::npos && url.find("::") == std::string::npos;
  const bool hides_an_option =
      rest.starts_with('-') || authority.substr(at + 1).starts_with('-') || url.find(":-") != std::string::npos;
  if (!(known_scheme || like_scp || url.starts_with('/')) || rest.empty() || hides_an_option ||
      url.find('#') != std::string::npos || std::ranges::any_of(url, is_control)) {
    throw Error(ErrorKind::invalid_input, fmt::format("'{}' is not a git URL that stax takes", url),
                "write it like https://example.com/x/y.git, git@example.com:x/y.git or file:///srv/y.git");
  }
  return url;
}

std::string checked_git_rev(const std::string& rev) {
  if (!is_word(rev, "._/+-@") || rev.starts_with('-') || rev.starts_with('+') || rev.find("..") != std::string::npos) {
    throw Error(ErrorKind::invalid_input, fmt::format("'{}' is not a commit, tag or branch", rev),
                "write it like v1.2.0, release/1.x or a commit id; a range goes in `version`");
  }
  return rev;
}

std::string checked_commit(const std::string& commit) {
  if ((commit.size() != 40 && commit.size() != 64) ||
      commit.find_first_not_of("0123456789abcdef") != std::string::npos) {
    throw Error(ErrorKind::invalid_input, fmt::format("'{}' is not a full commit id", commit));
  }
  return commit;
}

bool looks_like_commit(std::string_view rev) {
  return rev.size() >= 7 && rev.find_first_not_of("0123456789abcdefABCDEF") == rev.npos;
}

Digest digest_of_commit(std::string_view commit) { return Digest::of(fmt::format("git commit {}", commit)); }

namespace source_kind {

template <>
std::optional<GitSource> from_key(std::string_view key) {
  return key.starts_with(kGitPrefix) ? std::optional(GitSource::from_key(key)) : std::nullopt;
}

void set_tag(GitSource& git, const std::string& tag) {
  git.version.clear();
  // Without a commit it is looked up, and must not be taken for a branch.
  git.rev = git.commit.empty() ? "refs/tags/" + tag : tag;
}

bool is_floating(const GitSource& git) {
  const bool is_one_version = std::ranges::count(git.version, '.') >= 2 && Version::parse(git.version);
  return git.rev.empty() && !is_one_version;
}

}  // namespace source_kind
}  // namespace stax

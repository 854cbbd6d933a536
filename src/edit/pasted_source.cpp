#include "edit/pasted_source.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>

#include "base/text.h"
#include "model/source.h"

namespace stax {
namespace {

using PastedKind = PastedSource::Kind;

constexpr auto kShorthands = std::to_array<std::pair<std::string_view, std::string_view>>(
    {{"gh:", "https://github.com/"}, {"gl:", "https://gitlab.com/"}});
// No registry has one of these names.
constexpr auto kGitHosts = std::to_array<std::string_view>(
    {"github.com/", "www.github.com/", "gitlab.com/", "bitbucket.org/", "codeberg.org/"});
// A repository's pages on GitHub, GitLab and Gitea, each before those that it starts with. A rev follows a last slash.
constexpr auto kPages =
    std::to_array<std::string_view>({"/-/tree/", "/-/blob/", "/-/commit/", "/-/tags/", "/-/releases/", "/-/tags",
                                     "/-/releases", "/releases/tag/", "/releases/latest", "/releases", "/tags",
                                     "/tree/", "/blob/", "/commit/", "/src/tag/", "/src/branch/", "/src/commit/"});

std::string percent_decoded(std::string_view text) {
  std::string decoded;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const std::string_view digits = text.substr(i + 1, 2);
    unsigned char byte = 0;
    const bool is_escape = text[i] == '%' && digits.size() == 2 &&
                           std::from_chars(digits.begin(), digits.end(), byte, 16).ptr == digits.end();
    decoded += is_escape ? static_cast<char>(byte) : text[i];
    if (is_escape) i += 2;
  }
  return decoded;
}

// False if it is not a link to a page of a repository.
bool take_page(PastedSource& source) {
  const std::string url = source.location;
  std::size_t name_end = url.find("://") + 2;
  for (int skipped = 0; skipped < 3 && name_end != url.npos; ++skipped) name_end = url.find('/', name_end + 1);
  // Only on GitLab may more than an owner come before the name.
  const std::size_t at = url.find("/-/") != url.npos ? url.find("/-/") : name_end;
  const std::string_view rest = std::string_view(url).substr(std::min(at, url.size()));
  const auto* page = std::ranges::find_if(
      kPages, [&](std::string_view start) { return start.ends_with('/') ? rest.starts_with(start) : rest == start; });
  if (page == kPages.end()) return false;
  source.location = url.substr(0, at);
  if (rest.size() > page->size()) source.rev = percent_decoded(rest.substr(page->size()));
  source.may_hold_folder = page->ends_with("/tree/") || page->ends_with("/blob/") || page->starts_with("/src/");
  return true;
}

bool is_on_git_host(std::string_view without_scheme) {
  return std::ranges::any_of(kGitHosts,
                             [&](std::string_view host) { return to_lower(without_scheme).starts_with(host); });
}

PastedKind kind_of_address(PastedSource& source) {
  std::string& url = source.location;
  const std::string rest = url.substr(url.find("://") + 3);
  if (is_archive_url(url) && rest.find("/blob/") == rest.npos) return PastedKind::archive;
  const std::string whole = url;
  url = split_once(whole, '?').first;
  while (url.ends_with('/')) url.pop_back();
  if (take_page(source) || url.ends_with(".git") || is_on_git_host(rest)) return PastedKind::git;
  if (whole.find('?') != whole.npos) {
    url = whole;
    return PastedKind::archive;
  }
  return split_once(rest, '/').second.find(':') != rest.npos ? PastedKind::reference : PastedKind::address;
}

// "git@host:path" or "host:path.git", and neither "fmt@sha256:..." nor "host:5000/path".
bool is_like_scp(std::string_view text) {
  const auto [host, path] = split_once(text, ':');
  if (path.empty() || host.find('/') != host.npos) return false;
  if (host.find('@') != host.npos)
    return !is_word(split_once(host, '@').second, "") || !to_lower(split_once(host, '@').second).starts_with("sha");
  return path.ends_with(".git") && !is_digit(path.front());
}

PastedKind kind_of(PastedSource& source) {
  std::string& text = source.location;
  for (const auto& [shorthand, address] : kShorthands) {
    if (text.starts_with(shorthand) && text.find('/') != text.npos) text.replace(0, shorthand.size(), address);
  }
  if (is_on_git_host(text)) text.insert(0, "https://");
  for (const auto& [prefix, kind] : {std::pair(kGitPrefix, PastedKind::git), {kArchivePrefix, PastedKind::archive}}) {
    if (!text.starts_with(prefix)) continue;
    text.erase(0, prefix.size());
    return kind;
  }
  const std::string scheme = text.find("://") == text.npos ? "" : to_lower(text.substr(0, text.find("://")));
  if (scheme == "http" || scheme == "https") return kind_of_address(source);
  const bool is_git = scheme == "ssh" || scheme == "git" || scheme == "file" || (scheme.empty() && is_like_scp(text));
  return is_git ? PastedKind::git : PastedKind::reference;
}

}  // namespace

PastedSource PastedSource::parse(std::string_view text) {
  if (text.empty()) throw Error(ErrorKind::invalid_input, "REF is empty", "give it a value, or leave it out");
  if (is_path(text)) return {.kind = Kind::path, .location = std::string(text)};
  const auto [before, fragment] = split_once(trim(text), '#');
  PastedSource source{.location = std::string(before)};
  const std::size_t at = before.find_last_of("@/:");
  constexpr std::size_t kDigestDigits = 64;
  const bool has_version = at != before.npos && before[at] == '@' && before.size() - at - 1 != kDigestDigits;
  if (has_version && (!is_archive_url(before) || is_archive_url(before.substr(0, at)))) {
    source.version = before.substr(at + 1);
    source.location.resize(at);
    if (source.version.empty())
      throw Error(ErrorKind::invalid_input, fmt::format("'{}' has no version after its '@'", text));
  }
  source.kind = kind_of(source);
  // A browser's link may end in a place on the page.
  if (source.rev.empty() && fragment != "readme" && source.kind != Kind::archive) source.rev = fragment;
  if (source.kind == Kind::reference && !source.rev.empty()) {
    throw Error(ErrorKind::invalid_input, fmt::format("'{}' has a '#' part, which only a git URL takes", text),
                "write a reference's version after a ':' or an '@'");
  }
  if (!source.rev.empty() && !source.version.empty())
    throw Error(ErrorKind::invalid_input, fmt::format("'{}' has both a version and a rev", text),
                "keep one of the two");
  if (source.kind == Kind::address && !source.rev.empty()) source.kind = Kind::git;
  return source;
}

}  // namespace stax

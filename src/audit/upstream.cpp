#include "audit/upstream.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"

namespace stax {
namespace {

constexpr std::string_view kSchemeEnd = "://";

// "latest", "main" and a commit name no release, and finding nothing under them would prove nothing.
bool names_release(std::string_view label, std::string_view commit) {
  constexpr std::size_t kShortestCommit = 7;
  return std::ranges::any_of(label, is_digit) && (label.size() < kShortestCommit || !commit.starts_with(label));
}

// Its numbers, and the words that mark a prerelease. The repository's name may hold digits, as in pcre2-10.42.
Strings groups_in(std::string_view tag, std::string_view name) {
  const std::string text = to_lower(tag);
  Strings groups;
  for (std::size_t at = text.starts_with(name) ? name.size() : 0; at < text.size();) {
    const std::string_view kind = is_digit(text[at]) ? "0123456789" : "abcdefghijklmnopqrstuvwxyz";
    const std::size_t end = std::min(text.find_first_not_of(kind, at), text.size());
    const std::string group = text.substr(at, end - at);
    const bool is_prerelease = group == "rc" || group == "alpha" || group == "beta" || group == "preview";
    if (is_digit(text[at]) || is_prerelease) groups.push_back(group);
    at = std::max(end, at + 1);
  }
  return groups;
}

}  // namespace

bool Release::is_among(const std::set<std::string>& listed) const {
  const std::string identity = repository_identity(repository);
  const std::string name = identity.substr(identity.rfind('/') + 1);
  // A version is often filled up to three numbers where its tag has two.
  const auto significant = [&](std::string_view text) {
    Strings groups = groups_in(text, name);
    while (groups.size() > 1 && groups.back() == "0") groups.pop_back();
    return groups;
  };
  return std::ranges::find(listed, significant(version), significant) != listed.end();
}

std::vector<std::string> Release::tags() const {
  Strings tags{version};
  if (is_digit(version.front())) tags.push_back('v' + version);
  if (version.front() == 'v' && is_digit(version[1])) tags.push_back(version.substr(1));
  if (version.ends_with(".0") && std::ranges::count(version, '.') == 2)
    tags.push_back(version.substr(0, version.rfind('.')));
  return tags;
}

Upstream upstream_of(const Node& node) {
  Upstream upstream{.commit = node.package->commit};
  const auto add = [&](const std::string& address, const std::string& version) {
    if (address.empty()) return false;
    upstream.repositories.insert(public_url(address));
    if (!names_release(version, upstream.commit)) return false;
    upstream.releases.insert({.repository = public_url(address), .version = version});
    return true;
  };
  for (std::size_t variant = 0; variant < node.package->variants.size(); ++variant) {
    const std::string& source = node.package->variants[variant].manifest.source_url;
    if (!add(source, node.version(variant)))
      upstream.gap = source.empty() ? "it names no `source`" : "it has no version";
  }
  // What the source tells beyond the manifests.
  match(
      node.source, [](const Reference&) {}, [](const LocalPath&) {},
      [&](const ProvidedSource&) { upstream.gap = "it comes from the machine, in whichever version is there"; },
      [&](const ArchiveSource& archive) {
        if (add(archive.repository(), node.tag)) {
          upstream.gap.clear();
        } else if (!upstream.gap.empty()) {
          upstream.gap = "its URL does not tell a repository and a version";
        }
      },
      [&](const GitSource& git) {
        if (add(git.url, replace_all(node.tag, "refs/tags/", ""))) {
          upstream.gap.clear();
        } else if (!upstream.gap.empty()) {
          upstream.gap = "its commit has no release tag, and a folder of advisories has no history to place it in";
        }
      });
  return upstream;
}

std::string plain_version(std::string_view tag) {
  constexpr std::string_view kDigits = "0123456789";
  const auto prefixed = Version::after_prefix(tag);
  if (Version::parse(tag)) return replace_all(tag.substr(tag.find_first_of(kDigits)), "_", ".");
  if (!prefixed) return "";
  tag.remove_prefix(prefixed->first.size());
  // A number belongs to the name, as in libssh2-1.11.0, if it is set off in another way than those after it.
  const std::size_t first = tag.find_first_not_of(kDigits);
  const std::size_t second = tag.find_first_not_of(kDigits, first + 1);
  if (is_alnum(prefixed->first.back()) && second != tag.npos && tag[first] != '.' && tag[first] != tag[second] &&
      contains("._", tag.substr(second, 1)))
    tag.remove_prefix(first + 1);
  return replace_all(contains(tag, ".") ? std::string(tag) : replace_all(tag, "-", "."), "_", ".");
}

std::string public_url(std::string_view address) {
  if (address.starts_with(kGitPrefix)) address.remove_prefix(kGitPrefix.size());
  std::string url(address);
  if (url.find(kSchemeEnd) == std::string::npos) {
    const auto [host, path] = split_once(address, ':');
    if (path.empty() || host.find('/') != std::string_view::npos) return url;
    url = fmt::format("ssh://{}/{}", host, path.substr(path.starts_with('/') ? 1 : 0));
  }
  const std::size_t authority = url.find(kSchemeEnd) + kSchemeEnd.size();
  const std::size_t at = url.rfind('@', url.find('/', authority));
  if (at != std::string::npos && at >= authority) url.erase(authority, at + 1 - authority);
  return url;
}

std::string repository_identity(std::string_view address) {
  std::string url = to_lower(public_url(address));
  if (const std::size_t end = url.find(kSchemeEnd); end != std::string::npos) url.erase(0, end + kSchemeEnd.size());
  while (url.ends_with('/')) url.pop_back();
  constexpr std::string_view kSuffix = ".git";
  if (url.ends_with(kSuffix)) url.resize(url.size() - kSuffix.size());
  return url;
}

}  // namespace stax

#include "audit/compare_link.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "base/text.h"

namespace stax {
namespace {

struct Forge {
  std::string_view host;
  std::string_view compare_page;  // below a repository; {0} is the old revision, and {1} the new
  bool has_subgroups = false;
};

constexpr auto kForges = std::to_array<Forge>({{"bitbucket.org", "branches/compare/{1}%0D{0}"},
                                               {"codeberg.org", "compare/{0}...{1}"},
                                               {"github.com", "compare/{0}...{1}"},
                                               {"gitlab.com", "-/compare/{0}...{1}", true},
                                               {"gitlab.freedesktop.org", "-/compare/{0}...{1}", true},
                                               {"gitlab.gnome.org", "-/compare/{0}...{1}", true}});

// A package chooses these texts, so they must not be able to end the link or to lead it elsewhere.
bool is_plain_path(std::string_view path) {
  const auto is_plain = [](std::string_view segment) {
    return is_word(segment, "._-+") && segment != "." && segment != "-" && !contains(segment, "..");
  };
  return std::ranges::all_of(split(path, '/'), is_plain);
}

const Forge* forge_of(std::string_view identity) {
  const auto [host, path] = split_once(identity, '/');
  const auto* const forge = std::ranges::find(kForges, host, &Forge::host);
  if (forge == kForges.end() || !is_plain_path(path)) return nullptr;
  const auto slashes = std::ranges::count(path, '/');
  return slashes == 1 || (slashes > 1 && forge->has_subgroups) ? forge : nullptr;
}

// The tag or commit in the URL of a release's file, or of a snapshot. Empty if it shows none.
std::string revision_in(const ArchiveSource& archive) {
  std::string_view rest = split_once(archive.url, '?').first;
  rest.remove_prefix(std::min(archive.repository().size(), rest.size()));
  const auto skip = [&](std::string_view start) {
    const bool is_there = rest.starts_with(start);
    if (is_there) rest.remove_prefix(start.size());
    return is_there;
  };
  if (skip("/releases/download/") || skip("/-/archive/")) return std::string(rest.substr(0, rest.rfind('/')));
  if (skip("/-/releases/")) return std::string(split_once(rest, '/').first);
  if (!skip("/archive/refs/tags/") && !skip("/archive/")) return "";
  return std::string(rest.substr(0, rest.ends_with(".zip") ? rest.rfind('.') : rest.rfind(".tar.")));
}

// A version does not tell whether its tag starts with a "v", so only the repository can.
std::string tag_of_release(const LockedVersion& locked, const std::string& url, PackageSource& source) {
  for (const Release& release : locked.upstream.releases) {
    const Strings& known = source.tags(GitSource{.url = url});
    const Strings spellings = release.tags();
    if (const auto tag = std::ranges::find_first_of(spellings, known); tag != spellings.end()) return *tag;
  }
  return "";
}

std::string revision_of(const LockedVersion& locked, const std::string& url, PackageSource& source) {
  return match<std::string>(
      locked.source, [&](const Reference&) { return tag_of_release(locked, url, source); },
      [](const GitSource& git) { return git.commit; },
      [&](const ArchiveSource& archive) {
        return archive.repository().empty() ? tag_of_release(locked, url, source) : revision_in(archive);
      },
      [](const LocalPath&) { return ""; }, [](const ProvidedSource&) { return ""; });
}

}  // namespace

std::optional<std::string> compare_link(const LockedVersion& from, const LockedVersion& to, PackageSource& source,
                                        Reporter& reporter) {
  const std::string identity = repository_identity(to.repository);
  const Forge* forge = forge_of(identity);
  if (forge == nullptr || identity != repository_identity(from.repository)) return std::nullopt;
  const std::string url = "https://" + identity;
  try {
    const std::string old_revision = revision_of(from, url, source);
    const std::string new_revision = revision_of(to, url, source);
    if (old_revision == new_revision || !is_plain_path(old_revision) || !is_plain_path(new_revision))
      return std::nullopt;
    return url + '/' + fmt::format(fmt::runtime(forge->compare_page), old_revision, new_revision);
  } catch (const Error& error) {
    reporter.warning(fmt::format("the summary has no link for {}, whose tags are unknown: {}", url, error.cause()));
    return std::nullopt;
  }
}

}  // namespace stax

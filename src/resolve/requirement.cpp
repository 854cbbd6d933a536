#include "resolve/requirement.h"

namespace stax {

bool admits(const Source& source, const std::string& tag) {
  const std::string selector = selector_of(source);
  if (selector.empty() || selector == tag) return true;
  const auto version = version_of(source, tag);
  if (!version) return false;
  return has_range(source) ? Range::parse(selector).fits(*version) : version_of(source, selector) == version;
}

bool names(const Source& source, const Package& package, const std::string& tag) {
  if (const auto digest = pin_of(source).digest) return digest == package.digest;
  const std::string& own = package.manifest().version;
  return admits(source, tag) || (!own.empty() && admits(source, own));
}

std::optional<Version> version_named_by(const Source& source) {
  const bool names_commit = match<bool>(
      source, [](const Reference&) { return false; }, [](const LocalPath&) { return false; },
      [](const GitSource& git) { return looks_like_commit(git.rev); }, [](const ArchiveSource&) { return false; },
      [](const ProvidedSource&) { return false; });
  return names_commit ? std::nullopt : version_of(source, tag_of(source));
}

Source with_range(const Source& source, const std::string& range) {
  return match<Source>(
      source, [&](const Reference& one) { return Reference{.repository = one.repository, .selector = range}; },
      [&](const GitSource& one) { return GitSource{.url = one.url, .version = range}; },
      [](const LocalPath& one) { return one; }, [](const ArchiveSource& one) { return one; },
      [](const ProvidedSource& one) { return one; });
}

}  // namespace stax

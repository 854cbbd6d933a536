#include "resolve/place.h"

#include <fmt/core.h>

#include "base/file.h"

namespace stax {

Source Place::locate(const Entry& entry) const {
  const LocalPath* declared = as_local(entry.source);
  if (declared == nullptr) return entry.source;
  const auto refusal = [&](std::string_view reason) {
    return Error(ErrorKind::invalid_input,
                 fmt::format("{} declares the path {}, {}", lock_key(source), declared->path.string(), reason),
                 "its publisher has to declare a reference instead");
  };
  return match<Source>(
      source, [&](const Reference&) -> Source { throw refusal("but comes from a registry"); },
      [&](const ArchiveSource&) -> Source { throw refusal("but comes from an archive"); },
      [&](const ProvidedSource&) -> Source { throw refusal("but comes from the machine"); },
      [&](const LocalPath& folder) { return LocalPath{folder.path / declared->path}; },
      [&](const GitSource& git) {
        if (!stays_inside(git.subfolder / declared->path)) throw refusal("which lies outside its checkout");
        const std::string key = path_key(git.subfolder / declared->path);
        return GitSource{
            .url = git.url, .rev = git.commit, .commit = git.commit, .subfolder = key == "." ? "" : key.substr(2)};
      });
}

Place load(const Entry& entry, const Decision& decision, const Place& declarer, const Package& root,
           PackageSource& source) {
  Place place{.source = decision.source};
  if (const LocalPath* local = as_local(decision.source)) {
    // From the declarer's real folder, which its key may reach through a link.
    place.package =
        &source.local(decision.overridden_by != nullptr ? root.folder / local->path
                                                        : declarer.package->folder / as_local(entry.source)->path);
    return place;
  }
  place.package = &source.fetch(decision.source);
  set_pin(place.source, place.package->pin());
  return place;
}

}  // namespace stax

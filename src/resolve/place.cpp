#include "resolve/place.h"

#include <fmt/core.h>

#include "base/file.h"

namespace stax {

Source Place::locate(const Entry& entry) const {
  const auto* declared = std::get_if<LocalPath>(&entry.source);
  if (declared == nullptr) return entry.source;
  if (const auto* folder = std::get_if<LocalPath>(&source)) return LocalPath{folder->path / declared->path};
  const auto* git = std::get_if<GitSource>(&source);
  if (git == nullptr || !stays_inside(git->subfolder / declared->path)) {
    throw Error(ErrorKind::invalid_input,
                fmt::format("{} declares the path {}, {}", lock_key(source), declared->path.string(),
                            git != nullptr ? "which lies outside its checkout" : "but comes from a registry"),
                "its publisher has to declare a reference instead");
  }
  const std::string key = path_key(git->subfolder / declared->path);
  return GitSource{
      .url = git->url, .rev = git->commit, .commit = git->commit, .subfolder = key == "." ? "" : key.substr(2)};
}

Place load(const Entry& entry, const Decision& decision, const Place& declarer, const Package& root,
           PackageSource& source) {
  Place place{.source = decision.source};
  if (const auto* local = std::get_if<LocalPath>(&decision.source)) {
    // From the declarer's real folder, which its key may reach through a link.
    place.package = &source.local(decision.overridden_by != nullptr
                                      ? root.folder / local->path
                                      : declarer.package->folder / std::get<LocalPath>(entry.source).path);
    return place;
  }
  place.package = &source.fetch(decision.source);
  if (auto* reference = std::get_if<Reference>(&place.source)) reference->digest = place.package->digest;
  if (auto* git = std::get_if<GitSource>(&place.source)) git->commit = place.package->commit;
  return place;
}

}  // namespace stax

#pragma once

#include <stax/error.h>

#include <map>
#include <string>

#include "format/manifest_reader.h"
#include "resolve/resolver.h"

namespace stax {

// A registry, git repositories and folders in memory. Packages are given as the text of their stax.yaml, with
// "reg.test" as their `registry`.
class MemorySource : public PackageSource {
 public:
  static Reference reference(const std::string& text) { return Reference::parse(text, "reg.test"); }

  static Package project(const std::string& yaml, const fs::path& folder = "/project") {
    return {.folder = folder,
            .variants = {{.manifest = parse_manifest("registry: reg.test\n" + yaml, folder / "stax.yaml")}}};
  }

  // Like a push, it records what each dependency's tag means now.
  Digest publish(const std::string& name_and_tag, const std::string& yaml = "") {
    const Digest digest = Digest::of(name_and_tag + yaml + std::to_string(packages_.size()));
    Variant variant{.digest = digest, .manifest = project(yaml).manifest()};
    for (Entry& entry : variant.manifest.entries) {
      entry.where = {.file = name_and_tag};
      if (const auto tagged = tags_.find(lock_key(entry.source)); tagged != tags_.end())
        entry.recorded = tagged->second;
    }
    packages_.emplace(digest, Package{.digest = digest, .variants = {std::move(variant)}});
    const Reference name = reference(name_and_tag);
    if (tags_.insert_or_assign(name.str(), digest).second) listed_[name.repository.str()].push_back(name.selector);
    return digest;
  }

  void yank(const std::string& name, const std::string& tag) {
    listed_[reference(name).repository.str()].push_back("yanked-1-" + tag);
  }

  void commit(const std::string& url, const std::string& tag, const std::string& yaml = "") {
    const std::string id = Digest::of(url + tag + yaml).hex().substr(0, 40);
    const Digest digest = digest_of_commit(id);
    packages_.emplace(digest, Package{.digest = digest, .commit = id, .variants = project(yaml).variants});
    tags_.insert_or_assign(url + '#' + tag, digest);
    listed_[origin_of(GitSource{.url = url})].push_back(tag);
  }

  void put_folder(const std::string& name, const std::string& yaml) {
    folders_.insert_or_assign(name, project(yaml, fs::path("/project") / name));
  }

  const Strings& tags(const Source& source) override {
    ++listings;
    const auto found = listed_.find(origin_of(source));
    if (found == listed_.end()) throw Error(ErrorKind::absent, origin_of(source) + " was not found");
    return found->second;
  }

  const Package& fetch(const Source& source) override {
    const Pin pin = pin_of(source);
    const auto digest = pin.commit.empty() ? pin.digest : digest_of_commit(pin.commit);
    if (digest && packages_.contains(*digest)) return packages_.at(*digest);
    const auto* git = std::get_if<GitSource>(&source);
    const std::string name =
        git != nullptr ? git->url + '#' + fs::path(git->rev).filename().string() : lock_key(source);
    const auto tagged = tags_.find(name);
    if (tagged == tags_.end()) throw Error(ErrorKind::absent, name + " was not found");
    return packages_.at(tagged->second);
  }

  const Package& local(const fs::path& folder) override {
    const auto found = folders_.find(folder.filename());
    if (found == folders_.end()) throw Error(ErrorKind::invalid_input, "there is no folder " + folder.string());
    return found->second;
  }

  std::size_t listings = 0;

 private:
  std::map<std::string, Strings> listed_;
  std::map<Digest, Package> packages_;
  std::map<std::string, Digest> tags_;
  std::map<std::string, Package> folders_;
};

inline Strings names_in(const Graph& graph) {
  Strings names;
  names.reserve(graph.nodes.size());
  for (const Node& node : graph.nodes) names.push_back(node.name);
  return names;
}

}  // namespace stax

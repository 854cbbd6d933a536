#pragma once

#include <stax/error.h>

#include <map>
#include <string>

#include "format/manifest_reader.h"
#include "resolve/resolver.h"

namespace stax {

// A registry in memory. Packages are given as the text of their stax.yaml, with "reg.test" as their `registry`.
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

  const Strings& tags(const Source& source) override {
    ++listings;
    const auto found = listed_.find(origin_of(source));
    if (found == listed_.end()) throw Error(ErrorKind::absent, origin_of(source) + " was not found");
    return found->second;
  }

  const Package& fetch(const Source& source) override {
    const auto& wanted = std::get<Reference>(source);
    if (wanted.digest && packages_.contains(*wanted.digest)) return packages_.at(*wanted.digest);
    const auto tagged = tags_.find(wanted.str());
    if (tagged == tags_.end()) throw Error(ErrorKind::absent, wanted.str() + " was not found");
    return packages_.at(tagged->second);
  }

  const Package& local(const fs::path& folder) override {
    throw Error(ErrorKind::invalid_input, "there is no folder " + folder.string());
  }

  std::size_t listings = 0;

 private:
  std::map<std::string, Strings> listed_;
  std::map<Digest, Package> packages_;
  std::map<std::string, Digest> tags_;
};

inline Strings names_in(const Graph& graph) {
  Strings names;
  names.reserve(graph.nodes.size());
  for (const Node& node : graph.nodes) names.push_back(node.name);
  return names;
}

}  // namespace stax

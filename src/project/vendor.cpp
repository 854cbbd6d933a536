#include "project/vendor.h"

#include <algorithm>
#include <set>

#include "base/worker_pool.h"
#include "fetch/git_files.h"
#include "fetch/registry_package.h"
#include "git/submodules.h"
#include "model/declarations.h"
#include "oci/image.h"
#include "oci/layout.h"
#include "store/gc_roots.h"
#include "store/size_limit.h"

namespace stax {
namespace {

class PackageCopier {
 public:
  PackageCopier(Project& project, Layout& layout, const Node& node, Repository repository)
      : project_(project), layout_(layout), node_(node), repository_(std::move(repository)) {}

  // Copies a manifest or index with all that it names, and gives it no tag.
  [[nodiscard]] RawManifest copy(const Digest& digest) const {
    RawManifest raw =
        read_manifest_through({.repository = repository_, .digest = digest}, project_.registry(), project_.store());
    if (is_index(raw.media_type)) {
      const Index index = parse_index(raw);
      for (const Descriptor& entry : index.manifests) copy_entry(entry);
    } else {
      const Image image = parse_image(raw);
      std::vector<Descriptor> blobs = image.layers;
      blobs.push_back(image.config);
      check_download_size(blobs);
      for (const Descriptor& blob : blobs) copy_blob(blob);
    }
    layout_.put_manifest(repository_, std::nullopt, raw);
    return raw;
  }

 private:
  void copy_entry(const Descriptor& entry) const {
    if (!is_index(entry.media_type) && !is_image(entry.media_type)) return;
    try {
      static_cast<void>(copy(entry.digest));
    } catch (const Error& error) {
      // No build needs an attestation, and mirrors often lack them.
      const bool is_a_build =
          is_index(entry.media_type) || std::ranges::count(node_.package->variants, entry.digest, &Variant::digest) > 0;
      if (is_a_build || (error.kind() != ErrorKind::absent && error.kind() != ErrorKind::unavailable)) throw;
    }
  }

  void copy_blob(const Descriptor& blob) const {
    if (const auto stored = project_.store().find_blob(blob.digest)) {
      try {
        layout_.put_blob(repository_, blob, [&] { return std::make_unique<FileStream>(*stored); });
        return;
      } catch (const Error& error) {
        if (error.kind() != ErrorKind::integrity) throw;
      }
    }
    layout_.put_blob(repository_, blob, [&]() -> std::unique_ptr<ByteStream> {
      if (blob.data) return std::make_unique<StringStream>(*blob.data);
      return project_.registry().blob(repository_, blob);
    });
  }

  Project& project_;
  Layout& layout_;
  const Node& node_;
  Repository repository_;
};

// A manifest that no tag names would look like rubbish to other tools.
std::set<Tag> tags_of(const Node& node, const std::vector<Declaration>& declarations) {
  std::set<Tag> tags;
  for (const Declaration& declaration : declarations) {
    if (!declaration.edge->tag.empty()) tags.insert(Tag::parse(declaration.edge->tag));
  }
  if (tags.empty()) tags.insert(Tag::parse("digest-" + node.digest.hex()));
  return tags;
}

// What a git package was asked for by, so that the layout can answer the same without a lock.
Strings revs_of(const std::vector<Declaration>& declarations, const Lock& lock) {
  Strings revs;
  for (const Declaration& declaration : declarations) {
    const Edge& edge = *declaration.edge;
    const auto locked = lock.packages.find(edge.key);
    const bool overridden = locked != lock.packages.end() && !locked->second.overridden_to.empty();
    const GitSource asked = GitSource::from_key(overridden ? locked->second.overridden_to : edge.key);
    revs.push_back(asked.version.empty() ? asked.rev : std::string(kTagPrefix) + edge.tag);
  }
  return revs;
}

}  // namespace

std::size_t vendor(Project& project, const Graph& graph, const fs::path& folder) {
  const StoreLease lease(project.store());
  Layout layout(fs::absolute(folder));
  const Declarations declarations(graph);
  std::vector<std::optional<RawManifest>> copied(graph.nodes.size());
  std::vector<std::vector<Submodule>> submodules(graph.nodes.size());
  std::vector<FoundSignatures> signatures(graph.nodes.size());
  parallel_for(graph.nodes.size(), project.context().settings.jobs, [&](NodeId id) {
    const Node& node = graph.nodes[id];
    try {
      match(
          node.source,
          [&](const Reference& reference) {
            copied[id] = PackageCopier(project, layout, node, reference.repository).copy(node.digest);
            signatures[id] = project.verifier().find_all({reference.repository, node.digest});
          },
          [&](const GitSource& git) {
            submodules[id] = fetch_submodules(project.git(), git, submodules_of(declarations.of(id)));
          },
          [&](const ArchiveSource& archive) { project.archives().fetch(archive); }, [](const LocalPath&) {},
          [](const ProvidedSource&) {});
    } catch (const Error& error) {
      throw error.within("declared at " + declarations.path(declarations.of(id).front()));
    }
  });

  const auto unsure =
      std::ranges::find_if(signatures, [](const FoundSignatures& found) { return found.outage.has_value(); });
  if (unsure != signatures.end())
    project.context().reporter.warning("the layout may lack signatures: " + unsure->outage->cause());

  // Tags come last, so that the layout never names a package that is not whole.
  const auto add_tags = [&](NodeId id) {
    const Node& node = graph.nodes[id];
    match(
        node.source,
        [&](const Reference& reference) {
          for (const Claim& claim : signatures[id].claims)
            attach_signature(layout, reference.repository, *copied[id], claim.signature);
          for (const Tag& tag : tags_of(node, declarations.of(id)))
            layout.put_manifest(reference.repository, tag, *copied[id]);
        },
        [&](const GitSource& git) {
          for (const Submodule& submodule : submodules[id]) project.git().vendor(submodule.source, {}, layout);
          // A subfolder comes with the package that declares it.
          if (git.subfolder.empty()) project.git().vendor(git, revs_of(declarations.of(id), graph.lock), layout);
        },
        [&](const ArchiveSource& archive) { project.archives().vendor(archive, layout); }, [](const LocalPath&) {},
        [](const ProvidedSource&) {});
  };
  layout.batch([&] {
    for (NodeId id = 0; id < graph.nodes.size(); ++id) add_tags(id);
  });
  const auto is_copied = [](const Source& source) { return !is_local(source) && !is_provided(source); };
  return static_cast<std::size_t>(std::ranges::count_if(graph.nodes, is_copied, &Node::source));
}

void push_sources(Project& project, const Graph& graph) {
  const auto has_own_host = [](const Node& node) {
    return std::holds_alternative<GitSource>(node.source) || std::holds_alternative<ArchiveSource>(node.source);
  };
  CacheRepository* cache =
      !project.layout() && std::ranges::any_of(graph.nodes, has_own_host) ? project.build_cache() : nullptr;
  if (cache == nullptr || !cache->pushes()) return;
  const Declarations declarations(graph);
  for (NodeId id = 0; id < graph.nodes.size(); ++id) {
    const Source& source = graph.nodes[id].source;
    if (const auto* archive = std::get_if<ArchiveSource>(&source)) project.archives().push_to_cache(*archive, *cache);
    const auto* git = std::get_if<GitSource>(&source);
    if (git == nullptr) continue;
    for (const Submodule& submodule : fetch_submodules(project.git(), *git, submodules_of(declarations.of(id))))
      project.git().push_to_cache(submodule.source, {}, *cache);
    if (git->subfolder.empty()) project.git().push_to_cache(*git, revs_of(declarations.of(id), graph.lock), *cache);
  }
}

}  // namespace stax

#include "git/vendored.h"

#include <fmt/core.h>

#include "base/temporary.h"
#include "git/gitlinks.h"
#include "oci/artifact.h"
#include "oci/image.h"
#include "publish/pack.h"

namespace stax {
namespace {

constexpr const char* kRefsTag = "refs";
constexpr std::string_view kRefAnnotation = "vnd.stax.git.ref.";
constexpr std::string_view kArtifactType = "application/vnd.stax.git.v1";
constexpr const char* kGitlinksAnnotation = "vnd.stax.git.submodules";

// No registry can have this host, and a URL may hold what a repository's name may not.
Repository repository_for(const std::string& origin) {
  return Repository::parse("git.invalid/" + Digest::of(origin).hex());
}

// Older layouts file a repository under its host as that was written.
Repository repository_in(Registry& layout, const GitSource& source) {
  if (source.written_origin() != source.origin()) {
    try {
      Repository older = repository_for(source.written_origin());
      static_cast<void>(layout.manifest({.repository = older, .selector = kRefsTag}));
      return older;
    } catch (const Error& error) {
      if (error.kind() != ErrorKind::absent) throw;
    }
  }
  return repository_for(source.origin());
}

}  // namespace

VendoredRepository::VendoredRepository(Registry& layout, const std::string& url)
    : layout_(layout), url_(url), repository_(repository_in(layout, {.url = url})) {}

Refs VendoredRepository::refs() const {
  const Image image = parse_image(read(kRefsTag, "the git repository"));
  Refs refs;
  for (const auto& [key, commit] : image.annotations) {
    if (key.starts_with(kRefAnnotation)) refs.emplace(key.substr(kRefAnnotation.size()), checked_commit(commit));
  }
  return refs;
}

void VendoredRepository::copy_to_store(const std::string& commit, const Store& store) const {
  const Image image = parse_image(read(commit, fmt::format("commit {} of", commit)));
  const Content content{.manifest = digest_of_commit(commit), .layers = image.layers};
  if (const auto noted = image.annotations.find(kGitlinksAnnotation); noted != image.annotations.end())
    store.write_note(gitlinks_note(store, commit), noted->second);
  store.add(content, [&](const Descriptor& layer) { return layout_.blob(repository_, layer); });
  store.record_tree(store.folder_of(content).filename(), store.folder_of(content));
}

void VendoredRepository::put_commit(const std::string& commit, const fs::path& files, const Store& store) const {
  const TemporaryFolder staging(store.staging_folder());
  const fs::path archive = staging.path() / "layer";
  const Descriptor layer = pack_whole_folder(files, archive, {}).descriptor;
  layout_.put_blob(repository_, layer, [&] { return std::make_unique<FileStream>(archive); });
  Annotations annotations{{"org.opencontainers.image.revision", commit}};
  if (const auto noted = read_file(gitlinks_note(store, commit))) annotations.emplace(kGitlinksAnnotation, *noted);
  write(commit, {layer}, std::move(annotations));
}

void VendoredRepository::put_refs(Refs added) const {
  try {
    added.merge(refs());
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::absent) throw;
  }
  Annotations annotations;
  for (const auto& [name, commit] : added) annotations.emplace(std::string(kRefAnnotation) + name, commit);
  write(kRefsTag, {}, std::move(annotations));
}

RawManifest VendoredRepository::read(const std::string& tag, std::string_view what) const {
  try {
    return layout_.manifest({.repository = repository_, .selector = tag});
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::absent) throw;
    throw Error(ErrorKind::absent, fmt::format("the layout does not have {} {}", what, url_),
                "add it with `stax vendor --no-layout`, or do without the layout");
  }
}

void VendoredRepository::write(const std::string& tag, std::vector<Descriptor> layers, Annotations annotations) const {
  annotations.emplace("org.opencontainers.image.source", url_);
  put_artifact(layout_, repository_, Tag::parse(tag), kArtifactType, std::move(layers), std::move(annotations));
}

}  // namespace stax

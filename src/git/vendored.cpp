#include "git/vendored.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/temporary.h"
#include "git/commit_check.h"
#include "git/lfs.h"
#include "oci/artifact.h"
#include "oci/base64.h"
#include "oci/image.h"
#include "publish/pack.h"
#include "store/size_limit.h"
#include "store/unpacker.h"

namespace stax {
namespace {

constexpr const char* kRefsTag = "refs";
constexpr const char* kLfsTagSuffix = "-lfs";
constexpr std::string_view kRefAnnotation = "vnd.stax.git.ref.";
constexpr std::string_view kArtifactType = "application/vnd.stax.git.v1";
constexpr const char* kGitlinksAnnotation = "vnd.stax.git.submodules";
constexpr const char* kCommitAnnotation = "vnd.stax.git.commit";  // its object, in base64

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

Tag VendoredRepository::refs_tag() { return Tag::parse(kRefsTag); }

Refs VendoredRepository::refs() const {
  const Image image = parse_image(read(kRefsTag, "the git repository"));
  Refs refs;
  for (const auto& [key, commit] : image.annotations) {
    if (key.starts_with(kRefAnnotation)) refs.emplace(key.substr(kRefAnnotation.size()), checked_commit(commit));
  }
  return refs;
}

bool VendoredRepository::copy_to_store(const std::string& commit, const Store& store) const {
  const Image image = parse_image(read(commit, fmt::format("commit {} of", commit)));
  copy(image, commit, store);
  return image.annotations.contains(kCommitAnnotation);
}

void VendoredRepository::copy_proved_to_store(const std::string& commit, const Store& store) const {
  const Image image = parse_image(read(commit, fmt::format("commit {} of", commit)));
  if (!image.annotations.contains(kCommitAnnotation))
    throw Error(ErrorKind::integrity, "it cannot be checked against commit " + commit);
  copy(image, commit, store);
}

void VendoredRepository::copy(Image image, const std::string& commit, const Store& store) const {
  const bool has_object = image.annotations.contains(kCommitAnnotation);
  const std::string object = decode_base64(image.annotations[kCommitAnnotation]).value_or("");
  const std::string& gitlinks = image.annotations[kGitlinksAnnotation];
  const auto check = [&](const fs::path& files, const LostModes& lost) {
    if (has_object && !is_commit(commit, object, files, parse_gitlinks(gitlinks).value_or(Gitlinks{}), lost)) {
      throw Error(ErrorKind::integrity, fmt::format("the copy of {} is not commit {}", url_, commit),
                  "write it again with `stax vendor --no-layout`");
    }
    if (!gitlinks.empty()) store.write_note(gitlinks_note(store, commit), gitlinks);
    note_lost_modes(store, commit, lost);
    if (has_object) store.write_note(commit_object_note(store, commit), object);
  };
  const fs::path folder = store.folder_of({.manifest = digest_of_commit(commit)});
  if (fs::is_directory(folder)) check(folder, lost_modes_of(store, commit));
  check_download_size(image.layers);
  store.add_folder(folder, [&](const fs::path& files) {
    const TemporaryFolder scratch(store.staging_folder());
    Unpacker unpacker(files, false);
    for (const Descriptor& layer : image.layers) {
      BlobStream blob(layer, scratch.path() / layer.digest.hex(), layout_.blob(repository_, layer), scratch.path());
      if (holds_files(layer)) unpacker.add(layer, blob);
    }
    check(files, unpacker.finish());
  });
}

void VendoredRepository::copy_lfs_objects(const std::string& commit, std::span<const Descriptor> objects,
                                          const Store& store) const {
  const Image image = parse_image(read(commit + kLfsTagSuffix, "the files in Git LFS of"));
  bool has_all = true;
  for (const Descriptor& object : objects) {
    if (std::ranges::count(image.layers, object.digest, &Descriptor::digest) == 0) {
      has_all = false;
    } else {
      add_lfs_object(store, object, layout_.blob(repository_, object));
    }
  }
  if (has_all) return;
  throw Error(ErrorKind::absent, "the layout does not have all the files in Git LFS of " + url_,
              "add them with `stax vendor --no-layout`, or do without the layout");
}

bool VendoredRepository::put_commit(const std::string& commit, const fs::path& files, const Store& store) const {
  if (!lost_modes_of(store, commit).empty()) {
    throw Error(
        ErrorKind::unusable,
        fmt::format("commit {} of {} has run bits or links, which a copy made on Windows would lack", commit, url_),
        "write the layout on Linux or macOS; Windows can read it");
  }
  const TemporaryFolder staging(store.staging_folder());
  const fs::path archive = staging.path() / "layer";
  const Descriptor layer = pack_whole_folder(files, archive, {}).descriptor;
  layout_.put_blob(repository_, layer, [&] { return std::make_unique<FileStream>(archive); });
  Annotations annotations{{"org.opencontainers.image.revision", commit}};
  const std::string gitlinks = read_file(gitlinks_note(store, commit)).value_or("");
  if (!gitlinks.empty()) annotations.emplace(kGitlinksAnnotation, gitlinks);
  // A tree may hold what no checkout shows, such as a .git folder or the modes of an early git.
  const std::string object = read_file(commit_object_note(store, commit)).value_or("");
  const bool is_provable = is_commit(commit, object, files, parse_gitlinks(gitlinks).value_or(Gitlinks{}), {});
  if (is_provable) annotations.emplace(kCommitAnnotation, encode_base64(object));
  write(commit, {layer}, std::move(annotations));
  return is_provable;
}

void VendoredRepository::put_lfs_objects(const std::string& commit, std::vector<Descriptor> objects,
                                         const Store& store) const {
  for (const Descriptor& object : objects) {
    layout_.put_blob(repository_, object,
                     [&] { return std::make_unique<FileStream>(store.find_blob(object.digest).value()); });
  }
  write(commit + kLfsTagSuffix, std::move(objects), {});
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

#include "compile/build_cache.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "base/json.h"
#include "base/progress_stream.h"
#include "base/temporary.h"
#include "base/text.h"
#include "base/worker_pool.h"
#include "compile/result.h"
#include "oci/artifact.h"
#include "oci/image.h"
#include "publish/pack.h"
#include "store/size_limit.h"
#include "store/tree_hash.h"
#include "store/unpacker.h"
#include "trust/verifier.h"

namespace stax {
namespace {

constexpr const char* kKeyAnnotation = "vnd.stax.build.key";
constexpr const char* kInputsAnnotation = "vnd.stax.build.inputs";
constexpr const char* kFetchedFromFile = "stax-origin.txt";
constexpr std::size_t kOthersToCompare = 16;

// A tag has at most 128 characters, and no '+'.
std::string tag_start(const KeyInputs& inputs) {
  std::string name = inputs.value_of(kPackageInput).substr(0, 63);
  for (char& c : name) c = is_alnum(c) || (&c != name.data() && (c == '-' || c == '.')) ? c : '_';
  return name + '-';
}

std::string tag_for(const KeyInputs& inputs) { return tag_start(inputs) + inputs.key().hex(); }

struct TaggedImage : Image {
  Digest digest;
};

std::optional<TaggedImage> image_at(Registry& registry, const Repository& repository, const std::string& tag) try {
  const RawManifest manifest = registry.manifest({.repository = repository, .selector = tag});
  if (!is_image(manifest.media_type)) throw Error(ErrorKind::integrity, "it is an index");
  return TaggedImage{parse_image(manifest), manifest.digest};
} catch (const Error& error) {
  if (error.kind() != ErrorKind::absent) throw;
  return std::nullopt;
}

std::string annotation_of(const Image& image, const char* name) {
  const auto found = image.annotations.find(name);
  return found == image.annotations.end() ? "" : found->second;
}

bool is_result_for(const Image& image, const KeyInputs& inputs) {
  return annotation_of(image, kKeyAnnotation) == inputs.key().str() && image.layers.size() == 1;
}

// A result looks like a container image, since some registries take nothing else. The key decides where it fits.
std::string image_config_for(const Digest& tar_digest) {
  return compact_json({{"architecture", "unknown"},
                       {"os", "unknown"},
                       {"rootfs", {{"type", "layers"}, {"diff_ids", Json::array({tar_digest.str()})}}}});
}

}  // namespace

bool BuildCache::fetch(const KeyInputs& inputs) const {
  const auto image = image_at(registry_, repository_, tag_for(inputs));
  if (!image) return false;
  if (!is_result_for(*image, inputs)) throw Error(ErrorKind::integrity, "it was made from other inputs");
  verifier_.require({.repository = repository_, .digest = image->digest, .item = inputs.key()}, "it");
  check_download_size(image->layers);
  const Descriptor& layer = image->layers.front();
  store_.add_folder(result_folder(store_, inputs.key()), [&](const fs::path& folder) {
    const TemporaryFolder scratch(store_.staging_folder());
    BlobStream blob(layer, scratch.path() / "layer",
                    std::make_unique<ProgressStream>(registry_.blob(repository_, layer), inputs.value_of(kPackageInput),
                                                     layer.size, reporter_),
                    scratch.path());
    Unpacker(folder, false).add(layer, blob);
    if (!read_result(folder, inputs.key()).machine.empty())
      throw Error(ErrorKind::integrity, "it is for one machine only");
    remove_tree(folder / kFetchedFromFile);
    update_file(folder / kFetchedFromFile, Reference{.repository = repository_, .digest = image->digest}.str());
  });
  return true;
}

bool BuildCache::has(const KeyInputs& inputs) const {
  const auto image = image_at(registry_, repository_, tag_for(inputs));
  return image && is_result_for(*image, inputs) &&
         (!key_ || is_signed_by(registry_, repository_, image->digest, key_->public_key()));
}

void BuildCache::push(const KeyInputs& inputs) const {
  const fs::path folder = result_folder(store_, inputs.key());
  if (hash_tree(folder).str() != store_.recorded_tree(folder.filename()))
    throw Error(ErrorKind::integrity, "its files in the store have changed", "run `stax cache verify`");
  const TemporaryFolder scratch(store_.staging_folder());
  const fs::path archive = scratch.path() / "layer";
  PackedLayer packed = pack_whole_folder(folder, archive, {.compression = Compression::zstd, .hash_tar = true});
  Descriptor& layer = packed.descriptor;
  layer.annotations.emplace(annotation::kTitle, inputs.value_of(kPackageInput) + ".tar.zst");
  const Descriptor config =
      put_bytes(registry_, repository_, media_type::kImageConfig, image_config_for(packed.tar_digest.value()));
  registry_.put_blob(repository_, layer, [&] { return std::make_unique<FileStream>(archive); });
  const RawManifest manifest =
      serialise(Image{.config = config,
                      .layers = {layer},
                      .annotations = {{kKeyAnnotation, inputs.key().str()}, {kInputsAnnotation, inputs.text()}}});
  // The tag comes last, so that nobody meets the result without its signature.
  if (key_) {
    registry_.put_manifest(repository_, std::nullopt, manifest);
    sign_manifest(registry_, repository_, manifest, *key_);
  }
  registry_.put_manifest(repository_, Tag::parse(tag_for(inputs)), manifest);
}

std::vector<KeyInputs> BuildCache::inputs_of_others(const KeyInputs& inputs) const try {
  std::vector<Tag> tags = registry_.tags(repository_);
  const std::string own = tag_for(inputs);
  std::erase_if(tags, [&](const Tag& tag) {
    return tag.str().size() != own.size() || !tag.str().starts_with(tag_start(inputs)) || tag.str() == own;
  });
  std::vector<KeyInputs> others(std::min(tags.size(), kOthersToCompare));
  parallel_for(others.size(), others.size(), [&](std::size_t i) {
    if (const auto image = image_at(registry_, repository_, tags[i].str()))
      others[i] = KeyInputs(annotation_of(*image, kInputsAnnotation));
  });
  std::erase_if(others, [](const KeyInputs& other) { return other.text().empty(); });
  return others;
} catch (const Error&) {
  return {};
}

std::optional<Reference> origin_of_result(const fs::path& folder) {
  const auto text = read_file(folder / kFetchedFromFile);
  return text ? std::optional(Reference::parse(*text)) : std::nullopt;
}

}  // namespace stax

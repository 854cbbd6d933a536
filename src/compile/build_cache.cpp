#include "compile/build_cache.h"

#include <fmt/core.h>
#include <algorithm>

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
constexpr const char* kRecordAnnotation = "vnd.stax.build.record";
constexpr const char* kInterfaceAnnotation = "vnd.stax.build.interface";
constexpr const char* kOthersAnnotation = "vnd.stax.build.others";
constexpr const char* kFetchedFromFile = "stax-origin.txt";
constexpr std::size_t kOthersToCompare = 16;
constexpr std::size_t kOthersToList = 15;

// A tag has at most 128 characters, and no '+'.
std::string tag_start(const KeyInputs& inputs) {
  std::string name = inputs.value_of(kPackageInput).substr(0, 46);
  for (char& c : name) c = is_alnum(c) || (&c != name.data() && (c == '-' || c == '.')) ? c : '_';
  return name + '-';
}

std::string tag_for(const KeyInputs& inputs, const std::string& record_id = {}) {
  return tag_start(inputs) + inputs.key().hex() + (record_id.empty() ? "" : '-' + record_id);
}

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

}  // namespace

std::optional<CachedResult> BuildCache::find(const KeyInputs& inputs, const std::string& record_id) const {
  const auto image = image_at(registry_, repository_, tag_for(inputs, record_id));
  if (!image) return std::nullopt;
  const std::string record = annotation_of(*image, kRecordAnnotation);
  if (annotation_of(*image, kKeyAnnotation) != inputs.key().str() || image->layers.size() != 1 ||
      (!record_id.empty() && Record::id_of(record) != record_id))
    throw Error(ErrorKind::integrity, "it was made from other inputs");
  CachedResult result{.record = Record(record),
                      .record_id = Record::id_of(record),
                      .interface_hash = annotation_of(*image, kInterfaceAnnotation),
                      .manifest = image->digest,
                      .layer = image->layers.front(),
                      .others = shell_words(annotation_of(*image, kOthersAnnotation))};
  std::erase_if(result.others,
                [&](const std::string& id) { return id.size() != result.record_id.size() || !is_word(id, ""); });
  result.others.resize(std::min(result.others.size(), kOthersToList));
  return result;
}

Strings BuildCache::tags_that_start_with(const std::string& start) const {
  const std::scoped_lock lock(mutex_);
  if (!tags_) {
    tags_.emplace();  // A failure is not worth another try.
    tags_ = registry_.tags(repository_);
  }
  Strings found;
  for (const Tag& tag : *tags_) {
    if (tag.str().starts_with(start)) found.push_back(tag.str());
  }
  return found;
}

Strings BuildCache::record_ids(const KeyInputs& inputs) const {
  const std::string start = tag_for(inputs) + '-';
  Strings ids = tags_that_start_with(start);
  for (std::string& id : ids) id.erase(0, start.size());
  return ids;
}

void BuildCache::verify(const KeyInputs& inputs, const CachedResult& result) const {
  const fs::path folder = result_folder(context_.store, inputs.key(), result.record_id);
  context_.verifier.require({.repository = repository_, .digest = result.manifest, .item = folder.filename()}, "it");
}

void BuildCache::fetch(const KeyInputs& inputs, const CachedResult& result, const Places& places) const {
  verify(inputs, result);
  const Store& store = context_.store;
  const fs::path destination = result_folder(store, inputs.key(), result.record_id);
  const Descriptor& layer = result.layer;
  check_download_size(std::vector{layer});
  store.add_folder(destination, [&](const fs::path& folder) {
    const TemporaryFolder scratch(store.staging_folder());
    BlobStream blob(layer, scratch.path() / "layer",
                    std::make_unique<ProgressStream>(registry_.blob(repository_, layer), inputs.value_of(kPackageInput),
                                                     layer.size, context_.reporter),
                    scratch.path());
    Unpacker unpacker(folder, false);
    unpacker.add(layer, blob);
    unpacker.finish();
    if (!read_result(folder, inputs.key(), places).is_shareable)
      throw Error(ErrorKind::integrity, "it is for one machine only");
    if (Record::id_of(read_file(folder / kRecordFile).value_or("")) != result.record_id)
      throw Error(ErrorKind::integrity, "its files have another record");
    set_origin_of_result(folder, {.repository = repository_, .digest = result.manifest});
  });
}

bool BuildCache::has(const KeyInputs& inputs, const std::string& record_id) const try {
  const auto latest = find(inputs);
  const auto own = !latest || latest->record_id == record_id ? latest : find(inputs, record_id);
  return own && registry_.has_blob(repository_, own->layer) &&
         (!key_ || is_signed_by(registry_, repository_, own->manifest, key_->public_key()));
} catch (const Error& error) {
  if (error.kind() != ErrorKind::integrity) throw;
  return false;
}

void BuildCache::push(const KeyInputs& inputs, const Record& record, const std::string& interface_hash) const {
  const Store& store = context_.store;
  const std::string id = record.id();
  const fs::path folder = result_folder(store, inputs.key(), id);
  if (hash_tree(folder).str() != store.recorded_tree(folder.filename()))
    throw Error(ErrorKind::integrity, "its files in the store have changed", "run `stax cache verify`");
  const TemporaryFolder scratch(store.staging_folder());
  const fs::path archive = scratch.path() / "layer";
  PackedLayer packed = pack_whole_folder(folder, archive, {.compression = Compression::zstd, .hash_tar = true});
  Descriptor& layer = packed.descriptor;
  layer.annotations.emplace(annotation::kTitle, inputs.value_of(kPackageInput) + ".tar.zst");
  const Descriptor config = put_container_config(registry_, repository_, {packed.tar_digest.value()});
  registry_.put_blob(repository_, layer, [&] { return std::make_unique<FileStream>(archive); });

  Strings others;
  try {
    if (const auto latest = find(inputs)) {
      others = latest->others;
      others.insert(others.begin(), latest->record_id);
    }
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::integrity) throw;
  }
  std::erase(others, id);
  others.resize(std::min(others.size(), kOthersToList));
  const RawManifest manifest = serialise(Image{.config = config,
                                               .layers = {layer},
                                               .annotations = {{kKeyAnnotation, inputs.key().str()},
                                                               {kInputsAnnotation, inputs.text()},
                                                               {kRecordAnnotation, record.text()},
                                                               {kInterfaceAnnotation, interface_hash},
                                                               {kOthersAnnotation, join(others, " ")}}});
  // The tags come last, so that nobody meets the result without its signature.
  if (key_) {
    registry_.put_manifest(repository_, std::nullopt, manifest);
    sign_manifest(registry_, repository_, manifest, *key_);
  }
  for (const std::string& tag : {tag_for(inputs, id), tag_for(inputs)})
    registry_.put_manifest(repository_, Tag::parse(tag), manifest);
}

std::vector<KeyInputs> BuildCache::inputs_of_others(const KeyInputs& inputs) const try {
  Strings tags = tags_that_start_with(tag_start(inputs));
  std::erase_if(tags,
                [own = tag_for(inputs)](const std::string& tag) { return tag.size() != own.size() || tag == own; });
  std::vector<KeyInputs> others(std::min(tags.size(), kOthersToCompare));
  parallel_for(others.size(), others.size(), [&](std::size_t i) {
    if (const auto image = image_at(registry_, repository_, tags[i]))
      others[i] = KeyInputs(annotation_of(*image, kInputsAnnotation));
  });
  std::erase_if(others, [](const KeyInputs& other) { return other.text().empty(); });
  return others;
} catch (const Error& error) {
  if (error.kind() == ErrorKind::unavailable) throw;
  return {};
}

void set_origin_of_result(const fs::path& folder, const Reference& origin) {
  remove_tree(folder / kFetchedFromFile);
  update_file(folder / kFetchedFromFile, origin.str());
}

std::optional<Reference> origin_of_result(const fs::path& folder) {
  const auto text = read_file(folder / kFetchedFromFile);
  return text ? std::optional(Reference::parse(*text)) : std::nullopt;
}

}  // namespace stax

#include "oci/layout.h"

#include <fmt/core.h>

#include "base/temporary.h"
#include "oci/image.h"
#include "oci/verified_blob.h"

namespace stax {
namespace {

constexpr std::string_view kIndexFile = "index.json";
constexpr std::string_view kMarkerFile = "oci-layout";

}  // namespace

RawManifest Layout::manifest(const Reference& reference) {
  const Descriptor entry = reference.digest ? Descriptor{.digest = *reference.digest} : find_tag(reference);
  const fs::path path = blob_path(entry.digest);
  auto bytes = read_file(path, kMaxMetadataBytes);
  if (!bytes) throw missing(reference.str());
  if (const Digest actual = Digest::of(*bytes); actual != entry.digest) {
    throw Error(
        ErrorKind::integrity,
        fmt::format("the manifest of {} is damaged: {} has digest {}", reference.str(), path.string(), actual.str()),
        "push it to the layout again");
  }
  return identify_manifest(std::move(*bytes), entry.media_type);
}

std::unique_ptr<ByteStream> Layout::blob(const Repository& repository, const Descriptor& blob) {
  if (blob.data) return std::make_unique<StringStream>(*blob.data);
  const fs::path path = blob_path(blob.digest);
  std::error_code error;  // opening it reports any other trouble
  if (!fs::exists(path, error) && !error) {
    throw missing(fmt::format("blob {} of {}", blob.digest.str(), repository.str()));
  }
  return std::make_unique<FileStream>(path);
}

std::vector<Tag> Layout::tags(const Repository& repository) {
  const std::scoped_lock lock(tags_mutex_);
  const LayoutTags& known = known_tags();
  const auto found = known.find(repository);
  if (found == known.end()) throw missing(repository.str());
  std::vector<Tag> tags;
  for (const auto& [tag, entry] : found->second) tags.push_back(tag);
  return tags;
}

void Layout::put_blob(const Repository& /*repository*/, const Descriptor& blob, const BlobOpener& content) {
  const fs::path path = blob_path(blob.digest);
  std::error_code error;
  if (fs::file_size(path, error) == blob.size && !error) {
    if (FileStream stored(path); hash_stream(stored) == blob.digest) return;
  }

  TemporaryFile temporary(folder_, path);
  copy_verified(*content(), blob, [&](std::string_view piece) { temporary.append(piece); });
  temporary.publish(Durability::durable);
}

void Layout::put_manifest(const Repository& repository, const std::optional<Tag>& tag, const RawManifest& manifest) {
  const Descriptor entry = descriptor_of(manifest);
  put_blob(repository, entry, [&] { return std::make_unique<StringStream>(manifest.bytes); });
  if (!tag) return;
  batch([&] {
    const std::scoped_lock lock(tags_mutex_);
    if (tags_) (*tags_)[repository].insert_or_assign(*tag, entry);
    batch_.value()[repository].insert_or_assign(*tag, entry);
  });
}

void Layout::update_tag(const Repository& repository, const Tag& tag, const TagUpdate& update) {
  batch([&] {
    if (const auto wanted = update(find_tagged(repository, tag))) put_manifest(repository, tag, *wanted);
  });
}

void Layout::batch(const std::function<void()>& writes) {
  const std::scoped_lock one_thread(batch_mutex_);
  if (batch_) return writes();

  create_folders(folder_);
  const FileLock one_process(folder_);
  reset_tags(LayoutTags{});
  try {
    writes();
    if (!batch_->empty()) write_index(*batch_);
  } catch (...) {
    reset_tags(std::nullopt);
    throw;
  }
  reset_tags(std::nullopt);
}

void Layout::write_index(const LayoutTags& changed) const {
  remove_abandoned_temporaries(folder_);
  if (!read_file(folder_ / kMarkerFile)) replace_file(folder_ / kMarkerFile, R"({"imageLayoutVersion":"1.0.0"})");
  set_layout_tags(folder_ / kIndexFile, changed);
}

void Layout::reset_tags(std::optional<LayoutTags> batch) {
  const std::scoped_lock lock(tags_mutex_);
  tags_.reset();
  batch_ = std::move(batch);
}

const LayoutTags& Layout::known_tags() {
  if (tags_) return *tags_;
  LayoutTags written = read_layout_tags(folder_ / kIndexFile);
  tags_ = batch_.value_or(LayoutTags{});
  for (auto& [repository, tags] : written) (*tags_)[repository].merge(tags);
  return *tags_;
}

Descriptor Layout::find_tag(const Reference& reference) {
  const Tag tag = requested_tag(reference);
  const std::scoped_lock lock(tags_mutex_);
  const LayoutTags& known = known_tags();
  const auto found = known.find(reference.repository);
  if (found == known.end() || !found->second.contains(tag)) throw missing(reference.str());
  return found->second.at(tag);
}

fs::path Layout::blob_path(const Digest& digest) const { return folder_ / "blobs" / "sha256" / digest.hex(); }

Error Layout::missing(std::string_view what) const {
  std::error_code ignored;
  const bool exists = fs::exists(folder_ / kIndexFile, ignored);
  return {ErrorKind::absent,
          fmt::format("{} is not in the layout {}{}", what, folder_.string(), exists ? "" : ", which does not exist"),
          "check the name and the layout's path, push it there, or pass --no-layout to ask the registry"};
}

}  // namespace stax

#include "oci/layout.h"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/temporary.h"
#include "oci/descriptor_json.h"
#include "oci/image.h"
#include "oci/verified_blob.h"

namespace stax {
namespace {

constexpr std::string_view kIndexFile = "index.json";
constexpr std::string_view kMarkerFile = "oci-layout";
constexpr std::uint64_t kMaxIndexBytes = std::uint64_t{64} << 20U;

// Kept as JSON, so that what other tools wrote survives a rewrite. It always has a list of manifests.
Json read_index(const fs::path& file) {
  const auto text = read_file(file, kMaxIndexBytes);
  Json index = text ? parse_json(*text, file.string()) : Json{{"schemaVersion", 2}, {"mediaType", media_type::kIndex}};
  const Json& entries = member(index, "manifests");
  if (member(index, "schemaVersion") != 2 || !(entries.is_array() || entries.is_null())) {
    throw Error(ErrorKind::invalid_input, fmt::format("{} is not an OCI index", file.string()),
                "restore it, or name another folder as the layout");
  }
  if (entries.is_null()) index["manifests"] = Json::array();
  return index;
}

const Json& written_name(const Json& entry) { return member(member(entry, "annotations"), annotation::kRefName); }

// Nothing for an entry that is not named like "repository:tag", such as another tool's bare "latest".
std::optional<Reference> name_of(const Json& entry) {
  const Json& name = written_name(entry);
  if (!name.is_string()) return std::nullopt;
  try {
    Reference reference = Reference::parse(name.get<std::string>());
    if (!Tag::is_valid(reference.selector)) return std::nullopt;
    reference.digest.reset();
    return reference;
  } catch (const Error&) {
    return std::nullopt;
  }
}

void set_tag(Json& index, const Reference& name, const RawManifest& manifest) {
  auto& entries = index["manifests"].get_ref<Json::array_t&>();
  const auto has_name = [&](const Json& entry) { return name_of(entry) == name; };
  const Json digest = manifest.digest.str();
  std::erase_if(entries, [&](const Json& entry) { return has_name(entry) && member(entry, "digest") != digest; });
  if (std::ranges::none_of(entries, has_name)) {
    Descriptor entry = descriptor_of(manifest);
    entry.annotations.emplace(annotation::kRefName, name.str());
    entries.push_back(write_descriptor(entry));
  }
  // Entries of one name, or of none, keep their order: among them the first match wins.
  std::multimap<Json, Json> by_name;
  for (const Json& entry : entries) by_name.emplace(written_name(entry), entry);
  entries.clear();
  for (auto& [written, entry] : by_name) entries.push_back(std::move(entry));
}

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
  const auto known = catalogue();
  const auto found = known->find(repository);
  if (found == known->end()) throw missing(repository.str());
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
  const FileLock writing = lock_for_writing();
  write_manifest(repository, tag, manifest);
}

void Layout::update_tag(const Repository& repository, const Tag& tag, const TagUpdate& update) {
  const FileLock writing = lock_for_writing();
  forget_tags();
  if (const auto wanted = update(find_tagged(repository, tag))) write_manifest(repository, tag, *wanted);
}

FileLock Layout::lock_for_writing() const {
  create_folders(folder_);
  return FileLock(folder_);
}

void Layout::write_manifest(const Repository& repository, const std::optional<Tag>& tag, const RawManifest& manifest) {
  remove_abandoned_temporaries(folder_);
  Json index = read_index(folder_ / kIndexFile);
  if (tag) set_tag(index, {.repository = repository, .selector = tag->str()}, manifest);

  put_blob(repository, descriptor_of(manifest), [&] { return std::make_unique<StringStream>(manifest.bytes); });
  if (!read_file(folder_ / kMarkerFile)) replace_file(folder_ / kMarkerFile, R"({"imageLayoutVersion":"1.0.0"})");
  if (const std::string text = pretty_json(index); read_file(folder_ / kIndexFile) != text)
    replace_file(folder_ / kIndexFile, text);
  if (tag) forget_tags();
}

void Layout::forget_tags() {
  const std::scoped_lock lock(mutex_);
  catalogue_.reset();
}

std::shared_ptr<const Layout::Catalogue> Layout::catalogue() {
  const std::scoped_lock lock(mutex_);
  if (catalogue_) return catalogue_;
  const fs::path file = folder_ / kIndexFile;
  const Json index = read_index(file);
  Catalogue catalogue;
  for (const Json& entry : member(index, "manifests")) {
    if (const auto name = name_of(entry)) {
      const std::string where = fmt::format("the entry for {} in {}", name->str(), file.string());
      catalogue[name->repository].emplace(Tag::parse(name->selector), read_descriptor(entry, where));
    }
  }
  catalogue_ = std::make_shared<const Catalogue>(std::move(catalogue));
  return catalogue_;
}

Descriptor Layout::find_tag(const Reference& reference) {
  const auto known = catalogue();
  const Tag tag = requested_tag(reference);
  const auto found = known->find(reference.repository);
  if (found == known->end() || !found->second.contains(tag)) throw missing(reference.str());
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

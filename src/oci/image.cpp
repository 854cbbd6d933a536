#include "oci/image.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "base/text.h"
#include "oci/descriptor_json.h"

namespace stax {
namespace {

std::string describe(const Digest& digest) { return "manifest " + digest.str(); }

Json parse_document(std::string_view bytes, std::string_view where) {
  Json document = parse_json(bytes, where);
  if (member(document, "schemaVersion") != 2) throw malformed_document(where, "its 'schemaVersion' is not 2");
  // Such a document would be one thing to stax and another to the next tool, under the same digest.
  if (!member(document, "manifests").is_null() && !member(document, "layers").is_null()) {
    throw malformed_document(where, "it has both 'manifests' and 'layers'");
  }
  return document;
}

std::string settle_media_type(const Json& document, std::string_view served_as, std::string_view where) {
  std::string served = to_lower(trim(split_once(served_as, ';').first));
  const bool served_as_manifest = is_image(served) || is_index(served);
  std::string own = text_member(document, "mediaType", where);
  if (own.empty()) {
    if (served_as_manifest) return served;
    if (document.contains("manifests")) return std::string(media_type::kIndex);
    if (document.contains("config")) return std::string(media_type::kManifest);
    throw malformed_document(where, "it is neither an image manifest nor an index");
  }
  if (!is_image(own) && !is_index(own)) {
    throw malformed_document(where, fmt::format("'{}' is neither an image manifest nor an index", own));
  }
  if (served_as_manifest && is_index(served) != is_index(own)) {
    throw malformed_document(where, fmt::format("it calls itself {}, but was served as {}", own, served));
  }
  return own;
}

std::vector<Descriptor> read_descriptors(const Json& document, std::string_view key, std::string_view where) {
  const Json& list = member(document, key);
  if (!list.is_null() && !list.is_array()) throw malformed_document(where, fmt::format("'{}' is not a list", key));
  std::vector<Descriptor> descriptors;
  for (const Json& entry : list) {
    descriptors.push_back(read_descriptor(entry, fmt::format("{}[{}] of {}", key, descriptors.size(), where)));
  }
  return descriptors;
}

Json write_descriptors(const std::vector<Descriptor>& descriptors) {
  Json list = Json::array();
  for (const Descriptor& descriptor : descriptors) list.push_back(write_descriptor(descriptor));
  return list;
}

RawManifest seal(Json document, std::string_view type, const std::string& artifact_type,
                 const Annotations& annotations) {
  document["schemaVersion"] = 2;
  document["mediaType"] = type;
  if (!artifact_type.empty()) document["artifactType"] = artifact_type;
  if (!annotations.empty()) document["annotations"] = annotations;
  const std::string bytes = compact_json(document);
  return {.media_type = std::string(type), .bytes = bytes, .digest = Digest::of(bytes)};
}

}  // namespace

RawManifest identify_manifest(std::string bytes, std::string_view served_as) {
  Digest digest = Digest::of(bytes);
  const std::string where = describe(digest);
  std::string type = settle_media_type(parse_document(bytes, where), served_as, where);
  return {.media_type = std::move(type), .bytes = std::move(bytes), .digest = std::move(digest)};
}

Descriptor descriptor_of(const RawManifest& manifest) {
  return {.media_type = manifest.media_type, .digest = manifest.digest, .size = manifest.bytes.size()};
}

bool is_index(std::string_view media_type) {
  return media_type == media_type::kIndex || media_type == media_type::kDockerIndex;
}

bool is_image(std::string_view media_type) {
  return media_type == media_type::kManifest || media_type == media_type::kDockerManifest;
}

Image parse_image(const RawManifest& raw) {
  const std::string where = describe(raw.digest);
  if (!is_image(raw.media_type)) throw malformed_document(where, "it is not an image manifest");
  const Json document = parse_document(raw.bytes, where);
  return {.artifact_type = text_member(document, "artifactType", where),
          .config = read_descriptor(member(document, "config"), "the config of " + where),
          .layers = read_descriptors(document, "layers", where),
          .annotations = read_annotations(document, where)};
}

Index parse_index(const RawManifest& raw) {
  const std::string where = describe(raw.digest);
  if (!is_index(raw.media_type)) throw malformed_document(where, "it is not an index");
  const Json document = parse_document(raw.bytes, where);
  if (!document.contains("manifests")) throw malformed_document(where, "it has no 'manifests'");
  return {.artifact_type = text_member(document, "artifactType", where),
          .manifests = read_descriptors(document, "manifests", where),
          .annotations = read_annotations(document, where)};
}

RawManifest serialise(const Image& image) {
  Json document{{"config", write_descriptor(image.config)}, {"layers", write_descriptors(image.layers)}};
  if (image.subject) document["subject"] = write_descriptor(*image.subject);
  return seal(std::move(document), media_type::kManifest, image.artifact_type, image.annotations);
}

RawManifest serialise(const Index& index) {
  return seal({{"manifests", write_descriptors(index.manifests)}}, media_type::kIndex, index.artifact_type,
              index.annotations);
}

}  // namespace stax

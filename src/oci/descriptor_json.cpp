#include "oci/descriptor_json.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "oci/base64.h"

namespace stax {
namespace {

Digest read_digest(const Json& object, std::string_view where) {
  const std::string text = text_member(object, "digest", where);
  try {
    return Digest::parse(text);
  } catch (const Error& error) {
    throw malformed_document(where, text.empty() ? "it has no 'digest'" : error.cause());
  }
}

std::optional<Platform> read_platform(const Json& object, std::string_view where) {
  const Json& platform = member(object, "platform");
  if (!platform.is_null() && !platform.is_object()) throw malformed_document(where, "'platform' is not an object");
  std::string text = fmt::format("{}/{}/{}", text_member(platform, "os", where),
                                 text_member(platform, "architecture", where), text_member(platform, "variant", where));
  while (text.ends_with('/')) text.pop_back();
  if (text.empty()) return std::nullopt;
  try {
    return Platform::parse(text);
  } catch (const Error& error) {
    throw malformed_document(where, error.cause());
  }
}

std::optional<std::string> read_data(const Json& object, const Descriptor& descriptor, std::string_view where) {
  if (member(object, "data").is_null()) return std::nullopt;
  auto data = decode_base64(text_member(object, "data", where));
  if (!data) throw malformed_document(where, "'data' is not base64");
  if (data->size() != descriptor.size || Digest::of(*data) != descriptor.digest) {
    throw Error(ErrorKind::integrity,
                fmt::format("the data inlined in {} should be {} bytes with digest {}, but is {} bytes with digest {}",
                            where, descriptor.size, descriptor.digest.str(), data->size(), Digest::of(*data).str()),
                "have it published again");
  }
  return data;
}

}  // namespace

Error malformed_document(std::string_view where, std::string_view reason) {
  return {ErrorKind::invalid_input, fmt::format("{} is malformed: {}", where, reason), "have it published again"};
}

std::string text_member(const Json& object, std::string_view key, std::string_view where) {
  const Json& value = member(object, key);
  if (value.is_null()) return {};
  if (!value.is_string()) throw malformed_document(where, fmt::format("'{}' is not a string", key));
  return value.get<std::string>();
}

Annotations read_annotations(const Json& object, std::string_view where) {
  const Json& written = member(object, "annotations");
  if (!written.is_null() && !written.is_object()) throw malformed_document(where, "'annotations' is not an object");
  Annotations annotations;
  for (const auto& item : written.items()) annotations.emplace(item.key(), text_member(written, item.key(), where));
  return annotations;
}

Descriptor read_descriptor(const Json& object, std::string_view where) {
  if (!object.is_object()) throw malformed_document(where, "it is missing, or not an object");
  const Json& size = member(object, "size");
  if (!size.is_number_unsigned()) throw malformed_document(where, "'size' is not a number of bytes");
  Descriptor descriptor{.media_type = text_member(object, "mediaType", where),
                        .digest = read_digest(object, where),
                        .size = size.get<std::uint64_t>(),
                        .annotations = read_annotations(object, where),
                        .platform = read_platform(object, where),
                        .artifact_type = text_member(object, "artifactType", where)};
  if (descriptor.media_type.empty()) throw malformed_document(where, "it has no 'mediaType'");
  descriptor.data = read_data(object, descriptor, where);
  return descriptor;
}

std::vector<Descriptor> read_sound_descriptors(const Json& list) {
  std::vector<Descriptor> descriptors;
  for (const Json& entry : list) {
    try {
      descriptors.push_back(read_descriptor(entry, "an entry"));
    } catch (const Error&) {
      continue;
    }
  }
  return descriptors;
}

Json write_descriptor(const Descriptor& descriptor) {
  Json object{{"mediaType", descriptor.media_type}, {"digest", descriptor.digest.str()}, {"size", descriptor.size}};
  if (!descriptor.annotations.empty()) object["annotations"] = descriptor.annotations;
  if (descriptor.data) object["data"] = encode_base64(*descriptor.data);
  if (!descriptor.artifact_type.empty()) object["artifactType"] = descriptor.artifact_type;
  if (const auto& platform = descriptor.platform) {
    object["platform"] = {{"os", platform->os}, {"architecture", platform->architecture}};
    if (!platform->variant.empty()) object["platform"]["variant"] = platform->variant;
  }
  return object;
}

}  // namespace stax

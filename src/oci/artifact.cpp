#include "oci/artifact.h"

namespace stax {

Descriptor put_bytes(Registry& registry, const Repository& repository, std::string_view media_type,
                     const std::string& bytes) {
  Descriptor blob{.media_type = std::string(media_type), .digest = Digest::of(bytes), .size = bytes.size()};
  registry.put_blob(repository, blob, [&] { return std::make_unique<StringStream>(bytes); });
  return blob;
}

void put_artifact(Registry& registry, const Repository& repository, const Tag& tag, std::string_view type,
                  std::vector<Descriptor> layers, Annotations annotations) {
  const Descriptor empty = put_bytes(registry, repository, kEmptyMediaType, "{}");
  if (layers.empty()) layers.push_back(empty);
  registry.put_manifest(repository, tag,
                        serialise(Image{.artifact_type = std::string(type),
                                        .config = empty,
                                        .layers = std::move(layers),
                                        .annotations = std::move(annotations)}));
}

}  // namespace stax

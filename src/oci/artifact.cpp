#include "oci/artifact.h"

namespace stax {

void put_artifact(Registry& registry, const Repository& repository, const Tag& tag, std::string_view type,
                  std::vector<Descriptor> layers, Annotations annotations) {
  const std::string nothing = "{}";
  const Descriptor empty{
      .media_type = "application/vnd.oci.empty.v1+json", .digest = Digest::of(nothing), .size = nothing.size()};
  if (layers.empty()) layers.push_back(empty);
  registry.put_blob(repository, empty, [&] { return std::make_unique<StringStream>(nothing); });
  registry.put_manifest(repository, tag,
                        serialise(Image{.artifact_type = std::string(type),
                                        .config = empty,
                                        .layers = std::move(layers),
                                        .annotations = std::move(annotations)}));
}

}  // namespace stax

#include "fetch/registry_package.h"

#include <fmt/core.h>

#include <algorithm>
#include <iterator>

#include "base/worker_pool.h"
#include "format/package_metadata.h"
#include "oci/image.h"

namespace stax {
namespace {

constexpr int kMaxIndexDepth = 4;
constexpr std::size_t kMaxVariants = 256;
constexpr std::size_t kVariantsAtOnce = 8;

bool is_attestation(const Descriptor& entry) {
  return entry.annotations.contains("vnd.docker.reference.type") || (entry.platform && entry.platform->os == "unknown");
}

class PackageReader {
 public:
  PackageReader(const Reference& reference, Registry& registry, const Store& store)
      : reference_(reference), registry_(registry), store_(store) {}

  [[nodiscard]] Package read() const {
    const RawManifest top = read_manifest_through(reference_, registry_, store_);
    Package package{.digest = top.digest};
    if (!is_index(top.media_type)) {
      package.variants.push_back(variant(top, {}));
      return package;
    }
    Listing listing;
    collect_images(top, 1, listing);
    const std::vector<Descriptor>& images = listing.images;
    if (images.empty()) throw invalid("is an index that lists no image");
    package.variants.resize(images.size());
    parallel_for(images.size(), kVariantsAtOnce, [&](std::size_t i) {
      package.variants[i] = variant(manifest(images[i]), images[i].platform.value_or(Platform{}));
    });
    return package;
  }

 private:
  struct Listing {
    std::vector<Descriptor> images;
    std::size_t indexes = 0;
  };

  [[nodiscard]] Error invalid(std::string_view problem) const {
    return {ErrorKind::invalid_input, fmt::format("{} {}", reference_.str(), problem)};
  }

  [[nodiscard]] RawManifest manifest(const Descriptor& entry) const {
    const auto copy = entry.annotations.find(annotation::kStaxManifest);
    if (copy != entry.annotations.end() && !store_.find_blob(entry.digest) && Digest::of(copy->second) == entry.digest)
      store_.write_metadata(entry.digest, copy->second);
    return read_manifest_through({.repository = reference_.repository, .digest = entry.digest}, registry_, store_);
  }

  void collect_images(const RawManifest& raw, int depth, Listing& listing) const {
    if (depth > kMaxIndexDepth) throw invalid("nests indexes deeper than the limit of 4");
    if (++listing.indexes > kMaxVariants) throw invalid("lists more than the limit of 256 indexes");
    const Index index = parse_index(raw);
    for (const Descriptor& entry : index.manifests) {
      if (is_index(entry.media_type)) {
        collect_images(manifest(entry), depth + 1, listing);
      } else if (is_image(entry.media_type) && !is_attestation(entry)) {
        listing.images.push_back(entry);
      }
      if (listing.images.size() > kMaxVariants) throw invalid("lists more than the limit of 256 platforms");
    }
  }

  [[nodiscard]] bool is_remote(const Descriptor& blob) const { return !blob.data && !store_.find_blob(blob.digest); }

  [[nodiscard]] std::string metadata(const Descriptor& blob, std::string_view what) const {
    if (blob.size > kMaxMetadataBytes) throw invalid(fmt::format("has a {} larger than the limit of 4 MiB", what));
    if (blob.data) return *blob.data;
    if (auto stored = store_.read_metadata(blob.digest)) return std::move(*stored);
    const std::string subject = fmt::format("the {} of {}", what, reference_.str());
    std::string bytes = read_all(*registry_.blob(reference_.repository, blob), kMaxMetadataBytes, subject);
    if (const Digest actual = Digest::of(bytes); actual != blob.digest) {
      throw Error(
          ErrorKind::integrity,
          fmt::format("{} does not match its digest: expected {}, got {}", subject, blob.digest.str(), actual.str()),
          "try again; if it stays so, the registry's copy is damaged");
    }
    store_.write_metadata(blob.digest, bytes);
    return bytes;
  }

  [[nodiscard]] Manifest description_in(const Image& image) const {
    const bool is_ours =
        image.config.media_type == media_type::kStaxConfig || image.annotations.contains(annotation::kStaxConfigType);
    return is_ours ? parse_config(metadata(image.config, "config"), reference_.str()) : Manifest{};
  }

  [[nodiscard]] Variant variant(const RawManifest& raw, Platform platform) const {
    const Image image = parse_image(raw);
    Variant variant{.platform = std::move(platform), .digest = raw.digest};
    std::vector<Descriptor> lists;
    std::ranges::partition_copy(
        image.layers, std::back_inserter(lists), std::back_inserter(variant.layers),
        [](const Descriptor& layer) { return layer.media_type == media_type::kStaxDependencies; });

    // The config and the dependency list are read side by side if each costs a request. Of several lists, the last
    // counts.
    std::vector<Entry> entries;
    const bool both_are_remote = !lists.empty() && is_remote(lists.back()) && is_remote(image.config);
    parallel_for(lists.empty() ? 1 : 2, both_are_remote ? 2 : 1, [&](std::size_t i) {
      if (i == 0) {
        variant.manifest = description_in(image);
      } else {
        entries = parse_dependencies(metadata(lists.back(), "dependency list"), reference_.str());
      }
    });
    variant.manifest.entries = std::move(entries);
    return variant;
  }

  const Reference& reference_;
  Registry& registry_;
  const Store& store_;
};

}  // namespace

RawManifest read_manifest_through(const Reference& reference, Registry& registry, const Store& store) {
  if (auto stored = reference.digest ? store.read_metadata(*reference.digest) : std::nullopt) {
    return identify_manifest(std::move(*stored));
  }
  RawManifest served = registry.manifest(reference);
  store.write_metadata(served.digest, served.bytes);
  return served;
}

Package read_registry_package(const Reference& reference, Registry& registry, const Store& store) {
  return PackageReader(reference, registry, store).read();
}

}  // namespace stax

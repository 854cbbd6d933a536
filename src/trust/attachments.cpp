#include "trust/attachments.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <nlohmann/json.hpp>
#include <span>

#include "base/json.h"
#include "base/worker_pool.h"
#include "oci/artifact.h"
#include "oci/descriptor_json.h"
#include "oci/image.h"

namespace stax {
namespace {

constexpr std::string_view kLegacyLayerType = "application/vnd.dev.cosign.simplesigning.v1+json";
constexpr std::string_view kLegacyArtifactType = "application/vnd.dev.cosign.artifact.sig.v1+json";
constexpr std::string_view kLegacyAnnotation = "dev.cosignproject.cosign/signature";
constexpr std::uint64_t kMaxSignatureBytes = std::uint64_t{64} << 10U;
constexpr std::size_t kMaxAttachments = 1024;
constexpr std::size_t kMaxLayersOfReferrer = 16;
constexpr std::size_t kAttachmentsAtOnce = 16;

Tag fallback_tag(const Digest& subject) { return Tag::parse("sha256-" + subject.hex()); }
Tag legacy_tag(const Digest& subject) { return Tag::parse("sha256-" + subject.hex() + ".sig"); }

std::vector<Descriptor> listed_in(const RawManifest& manifest, std::string_view key) {
  return read_sound_descriptors(member(parse_json(manifest.bytes, "the list of signatures"), key));
}

bool is_signature_layer(const Descriptor& layer) {
  return layer.media_type == kBundleType || layer.media_type == kLegacyLayerType;
}

// Under the fall-back tag, cosign gives a bundle the type of its config.
bool may_hold_signatures(const Descriptor& referrer) {
  const std::array types{kBundleType, kLegacyArtifactType, kEmptyMediaType, std::string_view()};
  return is_image(referrer.media_type) && std::ranges::count(types, referrer.artifact_type) > 0;
}

// One request or a few, whose failure is noted and ends nothing.
template <typename Read>
void note_failure_of(const Read& read, FoundSignatures& found) try {
  read();
} catch (const Error& error) {
  if (error.kind() == ErrorKind::local_io) throw;
  if (error.kind() == ErrorKind::unavailable) {
    found.outage = error;
  } else if (error.kind() != ErrorKind::absent) {
    found.faults.emplace("is malformed");
  }
}

class SignatureSearch {
 public:
  SignatureSearch(Registry& registry, const Repository& repository, const Digest& subject, FoundSignatures& found)
      : registry_(registry), repository_(repository), subject_(subject), found_(found) {}

  // Manifests of referrers, and layers of the legacy form. All three places are asked at once, and take turns in the
  // result.
  [[nodiscard]] std::vector<Descriptor> list() {
    std::array<std::vector<Descriptor>, 3> places;
    side_by_side(places.size(), [&](std::size_t i, FoundSignatures&) {
      if (i == 0) places[0] = registry_.referrers(repository_, subject_).value_or(std::vector<Descriptor>{});
      if (i == 1) places[1] = listed_in(tagged(fallback_tag(subject_)), "manifests");
      if (i == 2) places[2] = listed_in(tagged(legacy_tag(subject_)), "layers");
      std::erase_if(places.at(i),
                    [&](const Descriptor& one) { return !(i == 2 ? is_signature_layer : may_hold_signatures)(one); });
    });
    std::vector<Descriptor> all;
    for (std::size_t turn = 0; turn < kMaxAttachments; ++turn) {
      for (std::vector<Descriptor>& place : places) {
        if (turn < place.size()) all.push_back(std::move(place[turn]));
      }
    }
    if (std::ranges::any_of(places, [](const auto& place) { return place.size() > kMaxAttachments; }))
      found_.faults.emplace(fmt::format("is beyond the limit of {}", kMaxAttachments));
    return all;
  }

  void read(std::span<const Descriptor> attachments) {
    side_by_side(attachments.size(), [&](std::size_t i, FoundSignatures& own) {
      const Descriptor& attachment = attachments[i];
      if (is_signature_layer(attachment) || attachment.size > kMaxSignatureBytes * 2)
        return read_layer(attachment, own);
      auto layers = listed_in(registry_.manifest({.repository = repository_, .digest = attachment.digest}), "layers");
      std::erase_if(layers, std::not_fn(is_signature_layer));
      for (const Descriptor& layer : std::span(layers).first(std::min(layers.size(), kMaxLayersOfReferrer)))
        note_failure_of([&] { read_layer(layer, own); }, own);
    });
  }

 private:
  [[nodiscard]] RawManifest tagged(const Tag& tag) const {
    return registry_.manifest({.repository = repository_, .selector = tag.str()});
  }

  void side_by_side(std::size_t count, const std::function<void(std::size_t, FoundSignatures&)>& task) {
    std::vector<FoundSignatures> parts(count);
    parallel_for(count, count, [&](std::size_t i) { note_failure_of([&] { task(i, parts[i]); }, parts[i]); });
    for (FoundSignatures& part : parts) {
      for (Claim& claim : part.claims) found_.add(std::move(claim));
      found_.faults.merge(part.faults);
      if (!found_.outage) found_.outage = std::move(part.outage);
    }
  }

  void read_layer(const Descriptor& layer, FoundSignatures& found) const {
    if (layer.size > kMaxSignatureBytes) {
      found.faults.emplace("is larger than the limit of 64 KiB");
      return;
    }
    Signature signature{.blob = read_all(*registry_.blob(repository_, layer), layer.size, "a signature")};
    if (layer.media_type == kLegacyLayerType) {
      const auto value = layer.annotations.find(kLegacyAnnotation);
      signature.legacy_value = value == layer.annotations.end() ? "" : value->second;
    }
    try {
      found.add(read_claim(std::move(signature), subject_));
    } catch (const Error& error) {
      found.faults.insert(error.cause());
    }
  }

  Registry& registry_;
  const Repository& repository_;
  const Digest& subject_;
  FoundSignatures& found_;
};

// Adds to a list in what `tag` has, or else in `blank`. On the JSON itself, so that what other tools wrote stays.
void add_to_list(Registry& registry, const Repository& repository, const Tag& tag, const RawManifest& blank,
                 const Descriptor& entry) {
  const char* const key = is_index(blank.media_type) ? "manifests" : "layers";
  registry.update_tag(repository, tag, [&](const std::optional<RawManifest>& current) -> std::optional<RawManifest> {
    const RawManifest& base = current ? *current : blank;
    Json document = parse_json(base.bytes, "the list of signatures");
    if (!member(document, key).is_array()) {
      throw Error(ErrorKind::invalid_input,
                  fmt::format("{}:{} is not a list of signatures", repository.str(), tag.str()),
                  "delete that tag, and sign again");
    }
    const auto is_entry = [&](const Descriptor& other) {
      return other.digest == entry.digest && (is_image(entry.media_type) || other.annotations == entry.annotations);
    };
    if (std::ranges::any_of(listed_in(base, key), is_entry)) return std::nullopt;
    document[key].push_back(write_descriptor(entry));
    return identify_manifest(compact_json(document), base.media_type);
  });
}

}  // namespace

void FoundSignatures::add(Claim claim) {
  if (std::ranges::count(claims, claim.signature, &Claim::signature) == 0) claims.push_back(std::move(claim));
}

void find_signatures(Registry& registry, const Repository& repository, const Digest& subject, FoundSignatures& found,
                     const std::function<bool()>& is_enough) {
  SignatureSearch search(registry, repository, subject, found);
  const std::vector<Descriptor> attachments = search.list();
  for (std::span rest(attachments); !rest.empty() && !is_enough() && found.claims.size() < 3 * kMaxAttachments;) {
    const std::size_t count = std::min(rest.size(), kAttachmentsAtOnce);
    search.read(rest.first(count));
    rest = rest.subspan(count);
  }
}

void attach_signature(Registry& registry, const Repository& repository, const RawManifest& subject,
                      const Signature& signature) {
  if (signature.legacy_value) {
    Descriptor layer = put_bytes(registry, repository, kLegacyLayerType, signature.blob);
    layer.annotations.emplace(kLegacyAnnotation, *signature.legacy_value);
    const Image blank{.config = put_bytes(registry, repository, media_type::kImageConfig, "{}")};
    return add_to_list(registry, repository, legacy_tag(subject.digest), serialise(blank), layer);
  }
  Descriptor layer = put_bytes(registry, repository, kBundleType, signature.blob);
  layer.data = signature.blob;  // which spares readers a round trip
  const Annotations annotations{{"dev.sigstore.bundle.content", "dsse-envelope"},
                                {"dev.sigstore.bundle.predicateType", std::string(kSignaturePredicate)}};
  const RawManifest manifest = serialise(Image{.artifact_type = std::string(kBundleType),
                                               .config = put_bytes(registry, repository, kEmptyMediaType, "{}"),
                                               .layers = {layer},
                                               .annotations = annotations,
                                               .subject = descriptor_of(subject)});
  registry.put_manifest(repository, std::nullopt, manifest);
  const auto listed = registry.origin().referrers(repository, subject.digest);
  if (listed && std::ranges::count(*listed, manifest.digest, &Descriptor::digest) > 0) return;
  Descriptor entry = descriptor_of(manifest);
  entry.annotations = annotations;
  entry.artifact_type = kBundleType;
  add_to_list(registry, repository, fallback_tag(subject.digest), serialise(Index{}), entry);
}

bool is_signed_by(Registry& registry, const Repository& repository, const Digest& subject, const PublicKey& key) {
  FoundSignatures found;
  const auto has_one = [&] {
    return std::ranges::any_of(found.claims, [&](const Claim& claim) { return claim.is_by(key); });
  };
  find_signatures(registry.origin(), repository, subject, found, has_one);
  return has_one();
}

void sign_manifest(Registry& registry, const Repository& repository, const RawManifest& subject,
                   const SigningKey& key) {
  if (!is_signed_by(registry, repository, subject.digest, key.public_key()))
    attach_signature(registry, repository, subject, make_bundle(subject.digest, key));
}

}  // namespace stax

#pragma once

#include <stax/digest.h>

#include <compare>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "trust/keys.h"

namespace stax {

inline constexpr std::string_view kBundleType = "application/vnd.dev.sigstore.bundle.v0.3+json";
inline constexpr std::string_view kSignaturePredicate = "https://sigstore.dev/cosign/sign/v1";

// A cosign signature, byte for byte as its signer wrote it.
struct Signature {
  std::string blob;                         // a bundle, or in the legacy form the payload
  std::optional<std::string> legacy_value;  // in base64

  friend bool operator==(const Signature&, const Signature&) = default;
};

// A signature that is well formed and is about the right manifest. Who made it is still open.
struct Claim {
  Signature signature;
  std::string signed_bytes;
  std::vector<std::string> values;
  std::string key_hint;  // not signed, and so only for people to read

  [[nodiscard]] bool is_by(const PublicKey& key) const;
};

// Throws an Error whose cause completes "a signature …", unless it says that the manifest `subject` is signed.
[[nodiscard]] Claim read_claim(Signature signature, const Digest& subject);

[[nodiscard]] Signature make_bundle(const Digest& subject, const SigningKey& key);

}  // namespace stax

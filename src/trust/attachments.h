#pragma once

#include <stax/error.h>

#include <functional>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "oci/registry.h"
#include "trust/signature.h"

// Where cosign keeps the signatures of a manifest: among its referrers, under their fall-back tag, and under a tag of
// the legacy form.
namespace stax {

struct FoundSignatures {
  std::vector<Claim> claims;
  std::set<std::string> faults;  // of the others; each completes "a signature …"
  std::optional<Error> outage;   // there may be more

  // Unless it has it already.
  void add(Claim claim);
};

// Adds to `found` until `is_enough`. Anyone who can push may have put anything there, so nothing hides the rest.
void find_signatures(Registry& registry, const Repository& repository, const Digest& subject, FoundSignatures& found,
                     const std::function<bool()>& is_enough);

// Keeps those that are there.
void attach_signature(Registry& registry, const Repository& repository, const RawManifest& subject,
                      const Signature& signature);

// Does nothing if the key has signed it already.
void sign_manifest(Registry& registry, const Repository& repository, const RawManifest& subject, const SigningKey& key);
[[nodiscard]] bool is_signed_by(Registry& registry, const Repository& repository, const Digest& subject,
                                const PublicKey& key);

}  // namespace stax

#pragma once

#include <stax/reference.h>

#include <string>
#include <vector>

#include "base/environment.h"
#include "model/trust_rule.h"
#include "trust/signature.h"

namespace stax {

struct TrustedKey {
  std::string name;
  fs::path file;
  PublicKey key;
};

// A rule with its keys read.
struct KeyRing {
  std::string prefix;
  Location where;
  std::vector<TrustedKey> keys;

  [[nodiscard]] bool has_signed(const Claim& claim) const;
  [[nodiscard]] bool is_met_by(const std::vector<Claim>& claims) const;
  // Where it stands, and its keys.
  [[nodiscard]] std::string description() const;
};

// The `trust` of a project and that of the machine.
class TrustPolicy {
 public:
  // Reads config.yaml and every key.
  TrustPolicy(const std::vector<TrustRule>& project, const Inputs& inputs, const Environment& environment);

  // Of each of the two files, the rule with the longest prefix. All of them have to be met.
  [[nodiscard]] std::vector<const KeyRing*> rules_for(const Repository& repository) const;
  [[nodiscard]] std::vector<const TrustedKey*> keys() const;
  // Changes whenever a rule or a key does.
  [[nodiscard]] std::string fingerprint() const;

 private:
  std::vector<KeyRing> project_;
  std::vector<KeyRing> machine_;
};

}  // namespace stax

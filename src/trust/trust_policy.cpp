#include "trust/trust_policy.h"

#include <fmt/core.h>

#include <algorithm>

#include "oci/machine_config.h"

namespace stax {
namespace {

constexpr std::uint64_t kMaxPublicKeyBytes = std::uint64_t{1} << 20U;

TrustedKey read_trusted_key(const TrustRule::Key& named, const Inputs& inputs) {
  const auto pem = inputs.is_file(named.file) ? inputs.read(named.file, kMaxPublicKeyBytes) : std::nullopt;
  if (!pem) {
    throw named.where.error(fmt::format("there is no file {}", named.file.string()),
                            "a relative path starts at the folder of this file");
  }
  try {
    return {.name = named.name, .file = named.file, .key = PublicKey::parse(*pem)};
  } catch (const Error& error) {
    throw named.where.error(fmt::format("{} {}", named.file.string(), error.cause()), error.next_step());
  }
}

std::vector<KeyRing> read_key_rings(const std::vector<TrustRule>& rules, const Inputs& inputs) {
  std::vector<KeyRing> rings;
  for (const TrustRule& rule : rules) {
    KeyRing& ring = rings.emplace_back(KeyRing{.prefix = rule.prefix, .where = rule.where});
    for (const TrustRule::Key& key : rule.keys) ring.keys.push_back(read_trusted_key(key, inputs));
  }
  return rings;
}

}  // namespace

bool KeyRing::has_signed(const Claim& claim) const {
  return std::ranges::any_of(keys, [&](const TrustedKey& trusted) { return claim.is_by(trusted.key); });
}

bool KeyRing::is_met_by(const std::vector<Claim>& claims) const {
  return std::ranges::any_of(claims, [&](const Claim& claim) { return has_signed(claim); });
}

std::string KeyRing::description() const {
  std::vector<std::string> names(keys.size());
  std::ranges::transform(keys, names.begin(), &TrustedKey::name);
  return fmt::format("the rule for {} is at {}\n  keys tried: {}", prefix, where.str(), join(names, ", "));
}

TrustPolicy::TrustPolicy(const std::vector<TrustRule>& project, const Inputs& inputs, const Environment& environment)
    : project_(read_key_rings(project, inputs)),
      machine_(read_key_rings(read_machine_trust(environment), environment.inputs())) {}

std::vector<const KeyRing*> TrustPolicy::rules_for(const Repository& repository) const {
  const std::string name = fmt::format("{}/{}/", canonical_host(repository.host()), repository.path());
  std::vector<const KeyRing*> rules;
  for (const std::vector<KeyRing>* file : {&project_, &machine_}) {
    const KeyRing* longest = nullptr;
    for (const KeyRing& rule : *file) {
      if (name.starts_with(rule.prefix + '/') && (longest == nullptr || rule.prefix.size() > longest->prefix.size()))
        longest = &rule;
    }
    if (longest != nullptr) rules.push_back(longest);
  }
  return rules;
}

std::vector<const TrustedKey*> TrustPolicy::keys() const {
  std::vector<const TrustedKey*> all;
  for (const std::vector<KeyRing>* file : {&project_, &machine_}) {
    for (const KeyRing& rule : *file) {
      for (const TrustedKey& key : rule.keys) all.push_back(&key);
    }
  }
  return all;
}

std::string TrustPolicy::fingerprint() const {
  std::string text;
  for (const std::vector<KeyRing>* file : {&project_, &machine_}) {
    for (const KeyRing& rule : *file) {
      for (const TrustedKey& trusted : rule.keys) text += fmt::format("{} {}\n", rule.prefix, trusted.key.hint());
    }
    text += '\n';
  }
  return Digest::of(text).hex();
}

}  // namespace stax

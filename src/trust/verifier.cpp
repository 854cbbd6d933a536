#include "trust/verifier.h"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/json.h"
#include "base/text.h"

namespace stax {
namespace {

// The blob of a claim is UTF-8, and can stand in JSON as it is.
std::string note_text(const std::vector<const Claim*>& claims) {
  Json list = Json::array();
  for (const Claim* claim : claims) {
    Json& item = list.emplace_back(Json{{"blob", claim->signature.blob}});
    if (claim->signature.legacy_value) item["value"] = *claim->signature.legacy_value;
  }
  return compact_json(list);
}

Error unmet(const KeyRing& rule, const FoundSignatures& found, const SignedManifest& manifest, std::string_view name,
            bool is_offline) {
  std::vector<std::string> seen;
  if (!found.claims.empty()) seen.emplace_back("a signature is by another key");
  for (const std::string& fault : found.faults) seen.push_back("a signature " + fault);
  if (found.outage) seen.push_back("not all could be read: " + found.outage->cause());
  if (is_offline) seen = {"the store has no signature by these keys, and stax is offline"};
  return {ErrorKind::integrity,
          fmt::format("{} is not signed by a trusted key: {}\n  {}", name,
                      seen.empty() ? "it has no signature" : join(seen, "; "), rule.description()),
          is_offline ? "run it once without --offline"
                     : fmt::format("if it is what it should be, have a key's holder run `stax sign {}@{} --key FILE`",
                                   manifest.repository.str(), manifest.digest.str())};
}

}  // namespace

const TrustPolicy& Verifier::policy() {
  const std::scoped_lock lock(mutex_);
  if (!policy_) policy_.emplace(rules_, inputs_, environment_);
  return *policy_;
}

void Verifier::expect(const SignedManifest& manifest) {
  if (registry_ == nullptr || !covers(manifest.repository) || fs::exists(note_of(manifest))) return;
  pool_.post([this, manifest] {
    try {
      static_cast<void>(find_enough(manifest));
    } catch (const std::exception&) {
      return;  // `require` gets the same
    }
  });
}

void Verifier::require(const SignedManifest& manifest, std::string_view name) {
  for (const KeyRing* rule : policy().rules_for(manifest.repository)) {
    const FoundSignatures& found = find_enough(manifest);
    if (rule->is_met_by(found.claims)) continue;
    // With mirrors, the origin may well be out of reach for good.
    const bool has_answer = !found.outage || registry_->has_mirrors(manifest.repository);
    if (!has_answer) throw found.outage->within(fmt::format("while looking for the signatures of {}", name));
    throw unmet(*rule, found, manifest, name, registry_ == nullptr);
  }
}

FoundSignatures Verifier::find_all(const SignedManifest& manifest) const {
  FoundSignatures found = read_stored(manifest);
  if (registry_ != nullptr)
    find_signatures(*registry_, manifest.repository, manifest.digest, found, [] { return false; });
  return found;
}

const FoundSignatures& Verifier::find_enough(const SignedManifest& manifest) {
  return found_.get(manifest.repository.str() + '@' + manifest.digest.str(), [this, manifest] {
    const std::vector<const KeyRing*> rules = policy().rules_for(manifest.repository);
    FoundSignatures found = read_stored(manifest);
    const std::size_t stored = found.claims.size();
    search(manifest, found,
           [&] { return std::ranges::all_of(rules, [&](auto* rule) { return rule->is_met_by(found.claims); }); });

    std::vector<const Claim*> kept;  // those of the store may serve another project's keys
    for (const Claim& claim : found.claims) {
      if (kept.size() < stored || std::ranges::any_of(rules, [&](auto* rule) { return rule->has_signed(claim); }))
        kept.push_back(&claim);
    }
    if (kept.size() > stored) store_.write_note(note_of(manifest), note_text(kept));
    return found;
  });
}

// A mirror may have the list of signatures as it once was.
void Verifier::search(const SignedManifest& manifest, FoundSignatures& found,
                      const std::function<bool()>& is_enough) const {
  if (registry_ == nullptr || is_enough()) return;
  find_signatures(*registry_, manifest.repository, manifest.digest, found, is_enough);
  if (registry_->has_mirrors(manifest.repository) && !found.outage && !is_enough())
    find_signatures(registry_->origin(), manifest.repository, manifest.digest, found, is_enough);
}

fs::path Verifier::note_of(const SignedManifest& manifest) const {
  return store_.section(Section::trees) /
         ((manifest.item.empty() ? manifest.digest.hex() : manifest.item) + "-signatures");
}

FoundSignatures Verifier::read_stored(const SignedManifest& manifest) const {
  FoundSignatures found;
  const Json list = Json::parse(read_file(note_of(manifest)).value_or(""), nullptr, /*allow_exceptions=*/false);
  for (const Json& item : list) {
    const Json& blob = member(item, "blob");
    const Json& value = member(item, "value");
    if (!blob.is_string()) continue;
    Signature signature{.blob = blob.get<std::string>()};
    if (value.is_string()) signature.legacy_value = value.get<std::string>();
    try {
      found.add(read_claim(std::move(signature), manifest.digest));
    } catch (const Error&) {
      continue;  // what is damaged is fetched again
    }
  }
  return found;
}

}  // namespace stax

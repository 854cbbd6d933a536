#pragma once

#include <mutex>
#include <optional>
#include <string_view>

#include "base/once_per_key.h"
#include "base/worker_pool.h"
#include "store/store.h"
#include "trust/attachments.h"
#include "trust/trust_policy.h"

namespace stax {

// A manifest whose signatures are in question.
struct SignedManifest {
  Repository repository;
  Digest digest;
  std::string item;  // of the store, with which they are kept, if that is not named by `digest`
};

// Holds what comes from a repository to the rules of `trust`. The store keeps the signatures that were good, and never
// a verdict, so each run checks them against the keys of the day. Any thread may call it.
class Verifier {
 public:
  // All have to outlive it. `registry` is null while offline. It reads nothing before the first question.
  Verifier(const std::vector<TrustRule>& rules, Inputs inputs, const Environment& environment, Registry* registry,
           const Store& store, std::size_t manifests_at_once)
      : rules_(rules),
        inputs_(inputs),
        environment_(environment),
        registry_(registry),
        store_(store),
        pool_(manifests_at_once) {}

  [[nodiscard]] const TrustPolicy& policy();
  [[nodiscard]] bool covers(const Repository& repository) { return !policy().rules_for(repository).empty(); }

  // A hint that `require` will be called, for which it asks the registry in the background.
  void expect(const SignedManifest& manifest);
  // Throws unless each rule for its repository is met: an Error of kind `integrity`, or that of an outage.
  void require(const SignedManifest& manifest, std::string_view name);
  // All that the store and the registry have, whatever the rules.
  [[nodiscard]] FoundSignatures find_all(const SignedManifest& manifest) const;
  [[nodiscard]] FoundSignatures read_stored(const SignedManifest& manifest) const;

 private:
  [[nodiscard]] const FoundSignatures& find_enough(const SignedManifest& manifest);
  void search(const SignedManifest& manifest, FoundSignatures& found, const std::function<bool()>& is_enough) const;
  [[nodiscard]] fs::path note_of(const SignedManifest& manifest) const;

  const std::vector<TrustRule>& rules_;
  Inputs inputs_;
  const Environment& environment_;
  Registry* registry_;
  const Store& store_;
  std::mutex mutex_;
  std::optional<TrustPolicy> policy_;
  OncePerKey<FoundSignatures> found_;
  WorkerPool pool_;
};

}  // namespace stax

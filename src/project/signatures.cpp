#include "project/signatures.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"
#include "fetch/registry_package.h"
#include "model/declarations.h"
#include "model/lock_entries.h"
#include "model/version.h"
#include "store/gc_roots.h"

namespace stax {
namespace {

// A tag such as "1" or "1.2" stands for the releases that start so. One such as "latest" stands for any.
bool tag_fits(std::string_view tag, const Manifest& manifest) {
  const auto tagged = Version::of_tag(tag, manifest.name);
  if (!tagged || tag == manifest.version) return true;
  const auto own = Version::of_tag(manifest.version, manifest.name);
  if (!own || own == tagged) return own.has_value();
  const std::string_view numbers = tag.substr(tag.starts_with('v') ? 1 : 0);
  const auto given = std::ranges::count(numbers, '.') + 1;
  return numbers.find_first_not_of("0123456789.") == std::string_view::npos && own->prerelease.empty() &&
         given < std::ssize(own->numbers) &&
         std::equal(own->numbers.begin(), own->numbers.begin() + given, tagged->numbers.begin());
}

// A signature is of a digest alone, so anyone who can push could serve an old release under a new tag or name.
// Empty if the package is what the reference says. One that stax did not publish says nothing of itself.
std::string misfit(const Package& package, const Repository& repository, std::string_view tag) {
  for (const Variant& variant : package.variants) {
    const Manifest& manifest = variant.manifest;
    const bool name_fits = to_lower(manifest.name) == repository.last_segment();
    if (manifest.name.empty() || (name_fits && tag_fits(tag, manifest))) continue;
    return fmt::format("{}{}{} holds {} {}", repository.str(), tag.empty() ? "" : ":", tag, manifest.name,
                       manifest.version);
  }
  return {};
}

std::string name_in_errors(const SignedManifest& manifest, const std::string& tag) {
  return manifest.repository.str() + (tag.empty() ? '@' + manifest.digest.str() : ':' + tag);
}

void require_fit(Verifier& verifier, const Package& package, const Repository& repository, std::string_view tag) {
  const std::string problem = misfit(package, repository, tag);
  if (problem.empty()) return;
  const KeyRing& rule = *verifier.policy().rules_for(repository).front();
  throw Error(ErrorKind::integrity,
              fmt::format("what was signed is another release: {}\n  {}", problem, rule.description()),
              "find out who has put it there; a release has to be pushed under its own name and version");
}

}  // namespace

void expect_signatures(Project& project, const Lock& lock) {
  for (const auto& [key, entry] : entries_of(lock)) {
    const auto source = source_of_key(entry.overridden_to.empty() ? key : entry.overridden_to);
    const Reference* reference = source ? std::get_if<Reference>(&*source) : nullptr;
    if (reference != nullptr && entry.digest) project.verifier().expect({reference->repository, *entry.digest});
  }
}

void verify_packages(Project& project, const Graph& graph) {
  Verifier& verifier = project.verifier();
  std::vector<std::pair<NodeId, SignedManifest>> covered;
  for (NodeId id = 0; id < graph.nodes.size(); ++id) {
    const Reference* reference = std::get_if<Reference>(&graph.nodes[id].source);
    if (reference == nullptr || !verifier.covers(reference->repository)) continue;
    covered.emplace_back(id, SignedManifest{reference->repository, graph.nodes[id].digest});
    verifier.expect(covered.back().second);
  }
  if (covered.empty()) return;

  const Declarations declarations(graph);
  for (const auto& [id, manifest] : covered) {
    const Node& node = graph.nodes[id];
    for (const Declaration& declaration : declarations.of(id)) {
      const std::string& tag = declaration.edge->tag;
      try {
        if (&declaration == &declarations.of(id).front()) verifier.require(manifest, name_in_errors(manifest, tag));
        require_fit(verifier, *node.package, manifest.repository, tag);
      } catch (const Error& error) {
        throw error.within("declared at " + declarations.path(declaration));
      }
    }
  }
}

void verify_package(Project& project, const Reference& reference, const Package& package) {
  Verifier& verifier = project.verifier();
  if (!verifier.covers(reference.repository)) return;
  const SignedManifest manifest{reference.repository, package.digest.value()};
  verifier.require(manifest, name_in_errors(manifest, reference.selector));
  require_fit(verifier, package, reference.repository, reference.selector);
}

Reference sign_package(Project& project, Reference reference, const SigningKey& key) {
  if (reference.has_range()) {
    throw Error(ErrorKind::invalid_input, fmt::format("cannot sign {}, which is a range", reference.str()),
                "name a tag or a digest");
  }
  const StoreLease lease(project.store());
  Registry& registry = project.registry().origin();
  const RawManifest manifest = registry.manifest(reference);
  project.store().write_metadata(manifest.digest, manifest.bytes);
  reference.digest = manifest.digest;
  const Package package = read_registry_package(reference, registry, project.store());
  if (const std::string problem = misfit(package, reference.repository, reference.selector); !problem.empty())
    project.context().reporter.warning(problem + ", so a rule of `trust` will refuse it by this reference");
  sign_manifest(registry, reference.repository, manifest, key);
  return reference;
}

std::vector<Signer> signers_among(const FoundSignatures& found, const Repository& repository, Project& project) {
  Verifier& verifier = project.verifier();
  Reporter& reporter = project.context().reporter;
  if (found.outage) reporter.warning("there may be more signatures: " + found.outage->cause());
  for (const KeyRing* rule : verifier.policy().rules_for(repository)) {
    if (!rule->is_met_by(found.claims))
      reporter.warning(fmt::format("it is not signed by a trusted key\n  {}", rule->description()));
  }
  const std::vector<const TrustedKey*> keys = verifier.policy().keys();
  std::vector<Signer> signers;
  for (const Claim& claim : found.claims) {
    const auto known = std::ranges::find_if(keys, [&](const TrustedKey* trusted) { return claim.is_by(trusted->key); });
    const Signer signer = known == keys.end() ? Signer{.hint = claim.key_hint}
                                              : Signer{.key = (*known)->name, .hint = (*known)->key.hint()};
    if (std::ranges::count(signers, signer) == 0) signers.push_back(signer);
  }
  return signers;
}

}  // namespace stax

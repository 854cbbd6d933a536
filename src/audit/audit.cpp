#include "audit/audit.h"

#include <algorithm>
#include <tuple>

namespace stax {
namespace {

// Under the first id of the two, and with the worse rating.
Advisory merged(Advisory a, Advisory b) {
  if (b.id < a.id) std::swap(a, b);
  a.aliases.merge(b.aliases);
  a.aliases.insert(b.id);
  a.aliases.erase(a.id);
  a.rating = std::max(a.rating, b.rating);
  if (a.summary.empty()) a.summary = b.summary;
  return a;
}

}  // namespace

bool are_one_flaw(const Advisory& a, const Advisory& b) {
  return a.id == b.id || a.aliases.contains(b.id) || b.aliases.contains(a.id) ||
         std::ranges::any_of(a.aliases, [&](const std::string& alias) { return b.aliases.contains(alias); });
}

std::vector<Advisory> distinct_flaws(std::span<const Advisory> advisories) {
  std::vector<Advisory> flaws;
  for (Advisory advisory : advisories) {
    std::erase_if(flaws, [&](const Advisory& known) {
      if (!are_one_flaw(known, advisory)) return false;
      advisory = merged(known, advisory);
      return true;
    });
    flaws.push_back(std::move(advisory));
  }
  std::ranges::sort(flaws, [](const Advisory& a, const Advisory& b) {
    return std::tuple(a.rating.has_value(), b.rating, a.id) < std::tuple(b.rating.has_value(), a.rating, b.id);
  });
  return flaws;
}

std::vector<AuditedPackage> audit(const Graph& graph, std::span<const AdvisoryLookup> lookups, Severity threshold) {
  std::vector<AuditedPackage> packages;
  for (NodeId id = 0; id < graph.nodes.size(); ++id) {
    AuditedPackage package{.name = graph.nodes[id].name,
                           .version = graph.nodes[id].version(),
                           .findings = distinct_flaws(lookups[id].advisories),
                           .gap = lookups[id].gap};
    package.below_threshold = std::erase_if(package.findings, [&](const Advisory& finding) {
      return finding.rating && finding.rating->severity < threshold;
    });
    packages.push_back(std::move(package));
  }
  return packages;
}

}  // namespace stax

#include "resolve/look_ahead.h"

#include <stax/error.h>

#include <unordered_set>
#include <utility>

#include "resolve/graph_limits.h"

namespace stax {
namespace {

namespace fs = std::filesystem;

class Scout {
 public:
  Scout(const Package& root, const Lock& lock, const Pins& pins, PackageSource& source, const ResolveOptions& options)
      : root_(root), lock_(lock), pins_(pins), source_(source), options_(options) {}

  void run() {
    std::vector<Sighting> level;
    announce_entries(root_, {.reach = Reach::everywhere()}, level);
    for (std::size_t depth = 1; depth < kMaxLevel && !level.empty() && seen_.size() <= kMaxPackages; ++depth) {
      for (const Sighting& sighting : std::exchange(level, {})) {
        try {
          const auto* reference = std::get_if<Reference>(&sighting.source);
          const Package& package = reference != nullptr ? source_.fetch(*reference) : source_.local(sighting.folder);
          if (seen_.insert(&package).second) announce_entries(package, sighting, level);
        } catch (const Error&) {
          // The walk reports it, with the path that led there.
        }
      }
    }
  }

 private:
  struct Sighting {
    Source source = LocalPath{};
    fs::path folder;
    fs::path base;  // the folder's key
    Reach reach;
  };

  void announce_entries(const Package& package, const Sighting& from, std::vector<Sighting>& level) {
    for (const Variant& variant : package.variants) {
      for (const Entry& entry : variant.manifest.entries) {
        const std::string key = lock_key(entry.source, from.base);
        Reach reach = from.reach.through(entry, variant.platform);
        const Decision decision = pins_.decide(entry, key, reach);
        if (entry.peer || (options_.locked_only && !decision.is_locked)) continue;
        if (const auto* reference = std::get_if<Reference>(&decision.source)) {
          const bool known_absent = decision.is_locked && !lock_.packages.at(key).digest;
          if (known_absent) continue;
          source_.expect(*reference);
          if (decision.is_locked && lock_.packages.at(key).digest == reference->digest) announce_locked(key, 1);
          level.push_back({.source = *reference, .reach = std::move(reach)});
        } else if (package.is_local() || decision.overridden_by != nullptr) {
          const bool overridden = decision.overridden_by != nullptr;
          const fs::path& path = std::get<LocalPath>(decision.source).path;
          level.push_back({.folder = (overridden ? root_ : package).folder / path,
                           .base = overridden ? path : from.base / path,
                           .reach = std::move(reach)});
        }
      }
    }
  }

  void announce_locked(const std::string& key, std::size_t depth) {
    const auto found = lock_.packages.find(key);
    if (depth > kMaxLevel || found == lock_.packages.end() || !announced_.insert(key).second) return;
    const LockEntry& entry = found->second;
    try {
      Reference reference = Reference::parse(entry.overridden_to.empty() ? key : entry.overridden_to);
      if (!entry.digest || options_.refreshes(reference.repository.str())) return;
      reference.digest = entry.digest;
      source_.expect(reference);
    } catch (const Error&) {
      return;  // not from a registry
    }
    for (const std::string& dependency : entry.dependencies) announce_locked(dependency, depth + 1);
  }

  const Package& root_;
  const Lock& lock_;
  const Pins& pins_;
  PackageSource& source_;
  const ResolveOptions& options_;
  std::unordered_set<const Package*> seen_;
  std::unordered_set<std::string> announced_;
};

}  // namespace

void look_ahead(const Package& root, const Lock& lock, const Pins& pins, PackageSource& source,
                const ResolveOptions& options) {
  Scout(root, lock, pins, source, options).run();
}

}  // namespace stax

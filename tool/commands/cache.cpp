#include "cache/cache.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "base/json.h"
#include "base/text.h"
#include "commands.h"

namespace stax::tool {
namespace {

Store store_of(const Invocation& invocation) { return Store(store_folder(invocation.context.environment)); }

Json to_json(const std::vector<CachedPackage>& packages, const Store& store) {
  Json list = Json::array();
  for (const CachedPackage& package : packages) {
    list.push_back({{"ref", package.ref()},
                    {"digest", package.labels.empty() ? Json() : Json(package.labels.front().digest)},
                    {"path", (store.packages_folder() / package.folder).string()},
                    {"bytes", package.bytes},
                    {"compiled", package.is_compiled()}});
  }
  return list;
}

int dir(Invocation& invocation) {
  const std::string path = store_of(invocation).root().string();
  if (invocation.json) {
    invocation.terminal.print_verbatim(pretty_json({{"path", path}}));
  } else {
    invocation.terminal.print(path);
  }
  return 0;
}

int list(Invocation& invocation) {
  const Store store = store_of(invocation);
  const std::vector<CachedPackage> packages = list_cache(store);
  if (invocation.json) {
    Json entries = to_json(packages, store);
    for (std::size_t i = 0; i < packages.size(); ++i) entries[i]["used"] = packages[i].used;
    invocation.terminal.print_verbatim(pretty_json({{"packages", entries}}));
    return 0;
  }
  for (const CachedPackage& package : packages) {
    invocation.terminal.print(
        fmt::format("{:>10}  {}{}", size_text(package.bytes), package.ref(), package.used ? "" : "  (unused)"));
  }
  if (packages.empty()) invocation.terminal.status("the cache holds no packages");
  return 0;
}

int verify(Invocation& invocation) {
  const Verdict verdict = verify_cache(store_of(invocation), invocation.terminal);
  if (invocation.json) {
    Json evicted = Json::array();
    for (const Damage& damage : verdict.evicted) {
      evicted.push_back({{"what", damage.what}, {"path", damage.path.string()}, {"problem", damage.problem}});
    }
    invocation.terminal.print_verbatim(
        pretty_json({{"packages", verdict.packages}, {"blobs", verdict.blobs}, {"evicted", evicted}}));
  } else {
    for (const Damage& damage : verdict.evicted) {
      invocation.terminal.print(fmt::format("evicted {}: {}", damage.what, damage.problem));
    }
    invocation.terminal.print(
        fmt::format("checked {} and {}", counted(verdict.packages, "package"), counted(verdict.blobs, "blob")));
  }
  if (verdict.evicted.empty()) return 0;
  throw Error(ErrorKind::integrity, "the cache was damaged", "build again, which restores what was evicted");
}

int report(const Removal& removal, bool dry_run, Invocation& invocation) {
  if (invocation.json) {
    invocation.terminal.print_verbatim(pretty_json({{"packages", to_json(removal.packages, store_of(invocation))},
                                                    {"blobs", removal.blobs},
                                                    {"bytes", removal.bytes},
                                                    {"dry_run", dry_run}}));
    return 0;
  }
  for (const CachedPackage& package : removal.packages) invocation.terminal.print("- " + package.ref());
  invocation.terminal.print(fmt::format("{} {} and {}, {}", dry_run ? "would remove" : "removed",
                                        counted(removal.packages.size(), "package"), counted(removal.blobs, "blob"),
                                        size_text(removal.bytes)));
  return 0;
}

}  // namespace

void declare_cache(CommandSpec& stax) {
  CommandSpec cache = stax.command("cache", "Show, check and tidy the cache that all projects share", "stax cache gc");
  cache.command("dir", "Print the cache's folder", "stax cache dir").reports().runs(dir);
  cache.command("list", "List the cached packages", "stax cache list --json").reports().runs(list);
  cache.command("verify", "Hash the stored files, and evict what is damaged", "stax cache verify")
      .reports()
      .runs(verify);

  const auto ref = std::make_shared<std::optional<std::string>>();
  cache.command("clean", "Remove one package, or all, even if in use", "stax cache clean ghcr.io/acme/fmt:11.0.2")
      .option(
          "ref", "REF", [ref](const std::string& text) { *ref = text; }, "A name, repository, reference or digest")
      .reports()
      .runs([ref](Invocation& invocation) {
        const Store store = store_of(invocation);
        return report(*ref ? clean_package(store, **ref, invocation.terminal) : clean_cache(store, invocation.terminal),
                      false, invocation);
      });

  const auto dry_run = std::make_shared<bool>();
  cache.command("gc", "Remove what no project, build folder or global install reaches", "stax cache gc --dry-run")
      .flag("--dry-run", *dry_run, "Print what would go, and remove nothing")
      .reports()
      .runs([dry_run](Invocation& invocation) {
        return report(collect_garbage(store_of(invocation), *dry_run, invocation.terminal), *dry_run, invocation);
      });
}

}  // namespace stax::tool

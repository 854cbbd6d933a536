#include "import/library_requests.h"

#include <fmt/core.h>

#include <algorithm>
#include <tuple>

#include "base/text.h"
#include "buildfiles/extras.h"
#include "edit/tags.h"
#include "import/row_requests.h"
#include "project/catalogs.h"

namespace stax {
namespace {

using WantedKind = WantedLibrary::Kind;

// The places that are about one library, the one that says most first.
struct Mentions {
  const Row* row = nullptr;
  std::vector<WantedLibrary> all;
};

bool is_needed(const WantedLibrary& wanted) { return wanted.demand >= WantedLibrary::Demand::declared; }

// A project's own find module may spell cpp-httplib as CppHttplib.
const Row* row_spelled(const std::string& name, const Catalog& catalog) {
  const Row* row = catalog.find(name);
  return row != nullptr ? row : catalog.find(join(words_of(name), "-"));
}

// It adds the feature if the name is that of a part, as boost-filesystem is.
const Row* recognise(WantedLibrary& wanted, const Catalog& catalog) {
  if (const Row* row = row_of_pin(wanted, catalog)) return row;
  if (const Row* row = row_for(lookup_for(wanted), catalog)) return row;
  if (const Row* row = row_spelled(wanted.name, catalog)) return row;
  const auto [first, rest] = split_once(wanted.name, '-');
  if (wanted.kind == WantedKind::lookup) return first == "unofficial" ? catalog.find(rest) : nullptr;
  const Row* whole = wanted.kind == WantedKind::name ? catalog.find(first) : nullptr;
  if (whole == nullptr || feature_called(rest, *whole) == nullptr) return nullptr;
  wanted.features.emplace_back(rest);
  return whole;
}

bool belongs_to(const WantedLibrary& wanted, const Row* row, const Mentions& mentions) {
  const WantedLibrary& first = mentions.all.front();
  if (to_lower(first.name) == to_lower(wanted.name)) return true;
  const bool are_two_pins = wanted.kind == WantedKind::pin && first.kind == WantedKind::pin;
  return row != nullptr && row == mentions.row && !are_two_pins;
}

std::vector<Mentions> by_library(std::vector<WantedLibrary> all, const Catalog& catalog) {
  // stax answers a look-up before the find module runs, and the row knows better how to build the library.
  std::erase_if(all, [&](const WantedLibrary& one) { return row_spelled(one.fallback_for, catalog) != nullptr; });
  std::ranges::stable_sort(all, std::greater(),
                           [](const WantedLibrary& one) { return std::tuple(is_needed(one), one.kind, one.demand); });
  std::vector<Mentions> libraries;
  for (WantedLibrary& wanted : all) {
    const Row* row = recognise(wanted, catalog);
    auto known = std::ranges::find_if(libraries, [&](const Mentions& one) { return belongs_to(wanted, row, one); });
    if (known == libraries.end()) known = libraries.insert(known, {.row = row});
    known->all.push_back(std::move(wanted));
  }
  return libraries;
}

// False if no place counts.
template <typename Items, typename Counts>
bool are_all_for_tests(const Items& items, const Counts& counts) {
  return std::ranges::any_of(items, counts) &&
         std::ranges::all_of(items, [&](const auto& item) { return item.is_for_tests || !counts(item); });
}

bool is_only_for_tests(const Mentions& mentions, const std::vector<LinkedName>& links) {
  const auto is_listed_by_name = [](const WantedLibrary& one) {
    return one.kind == WantedKind::name && is_needed(one);
  };
  const auto is_in_build = [](const WantedLibrary& one) {
    return one.kind != WantedKind::name && one.demand >= WantedLibrary::Demand::optional;
  };
  const auto links_it = [&](const LinkedName& link) {
    const std::string name = to_lower(split_once(link.name, ':').first);
    return (mentions.row != nullptr && mentions.row->is_called(name)) ||
           std::ranges::any_of(mentions.all, [&](const WantedLibrary& one) { return to_lower(one.name) == name; });
  };
  const auto may_be_any = [](const LinkedName& link) {
    return !link.is_for_tests && (!is_word(link.name, "_.+-:/") || link.name.starts_with("PkgConfig::"));
  };
  return are_all_for_tests(mentions.all, is_listed_by_name) || are_all_for_tests(mentions.all, is_in_build) ||
         (are_all_for_tests(links, links_it) && std::ranges::none_of(links, may_be_any));
}

// Lists of exceptions do not add up, so two that differ give way to all platforms.
Strings united_platforms(Strings platforms, const Strings& others) {
  const auto is_open = [](const Strings& list) { return list.empty() || list.front().starts_with('!'); };
  if (platforms != others && (is_open(platforms) || is_open(others))) return {};
  add_unique(platforms, others);
  return platforms;
}

void take_version(const WantedLibrary& other, WantedLibrary& wanted, std::vector<Omission>& omissions) {
  if (other.version.empty() || other.version == wanted.version) return;
  const bool is_firmer = other.demand == WantedLibrary::Demand::version_only ||
                         (is_needed(other) && is_range(wanted.version) && !is_range(other.version));
  if (wanted.version.empty() || is_firmer) {
    wanted.version = other.version;
  } else if (!is_range(other.version)) {
    omissions.push_back(
        {other.where, other.name, fmt::format("its version {} gives way to {}", other.version, wanted.version)});
  }
}

void absorb(const WantedLibrary& other, WantedLibrary& wanted, std::vector<Omission>& omissions) {
  if (is_needed(other)) {
    wanted.is_tool = wanted.is_tool && other.is_tool;
    if (other.kind == wanted.kind) wanted.platforms = united_platforms(wanted.platforms, other.platforms);
  }
  if (other.kind == WantedKind::lookup) return;
  if (other.kind == WantedKind::pin || wanted.kind == WantedKind::pin) {
    if (other.source != wanted.source && (other.source || !other.version.empty()) && is_needed(wanted))
      omissions.push_back(
          {other.where, other.name, fmt::format("this gives way to {}:{}", wanted.where.file, wanted.where.line)});
    return;
  }
  if (!other.obstacle.empty() && wanted.obstacle.empty()) {
    wanted.obstacle = other.obstacle;
    wanted.where = other.where;
  }
  take_version(other, wanted, omissions);
  if (is_needed(other)) add_unique(wanted.features, other.features);
  if (!wanted.is_shared) wanted.is_shared = other.is_shared;
  std::ranges::copy(other.omissions, std::back_inserter(wanted.omissions));
}

// What a build requires and no catalogue has may come from a pin that is off by default, as a bundled copy is.
void prefer_dormant_pin(Mentions& mentions) {
  const auto is_usable = [](const WantedLibrary& one) {
    return one.source && one.build != WantedLibrary::Build::never;
  };
  const auto pin = std::ranges::find_if(mentions.all, is_usable);
  const WantedLibrary& first = mentions.all.front();
  if (mentions.row != nullptr || first.kind != WantedKind::lookup || !is_needed(first) || pin == mentions.all.end())
    return;
  pin->demand = first.demand;
  pin->platforms = first.platforms;
  pin->is_for_tests = first.is_for_tests;
  std::iter_swap(mentions.all.begin(), pin);
}

}  // namespace

BuildLookup lookup_for(const WantedLibrary& wanted) {
  return {.kind = wanted.lookup_kind, .name = wanted.name, .alternatives = wanted.alternatives};
}

const Row* row_of_pin(const WantedLibrary& pin, const Catalog& catalog) {
  if (!pin.source) return nullptr;
  if (const Row* row = catalog.find_by_source(*pin.source)) return row;
  const auto* archive = std::get_if<ArchiveSource>(&*pin.source);
  const std::string repository = archive != nullptr ? archive->repository() : "";
  return repository.empty() ? nullptr : catalog.find_by_source(GitSource{.url = repository});
}

std::vector<LibraryRequest> merge_requests(const Findings& findings, const Catalog& catalog,
                                           std::vector<Omission>& omissions) {
  std::vector<LibraryRequest> requests;
  for (Mentions& mentions : by_library(findings.wanted, catalog)) {
    prefer_dormant_pin(mentions);
    LibraryRequest request{.wanted = mentions.all.front(), .row = mentions.row};
    // A look-up's version and components are only hints, and stay with it.
    if (request.wanted.kind == WantedKind::lookup) {
      request.wanted.version.clear();
      request.wanted.features.clear();
    }
    for (const WantedLibrary& other : std::span(mentions.all).subspan(1)) absorb(other, request.wanted, omissions);
    std::ranges::copy_if(mentions.all, std::back_inserter(request.lookups), [](const WantedLibrary& one) {
      return one.kind == WantedKind::lookup ||
             (one.kind == WantedKind::pin && one.build != WantedLibrary::Build::always);
    });
    request.wanted.is_for_tests = is_only_for_tests(mentions, findings.links);
    requests.push_back(std::move(request));
  }
  std::ranges::stable_sort(
      requests, {}, [](const LibraryRequest& one) { return std::tie(one.wanted.where.file, one.wanted.where.line); });
  return requests;
}

}  // namespace stax

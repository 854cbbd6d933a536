#include "import/asked_names.h"

#include <fmt/core.h>

#include <algorithm>
#include <ranges>

#include "base/text.h"

namespace stax {
namespace {

// The keys that put this value at the end of the path.
Value nested(const Strings& path, Value value) {
  for (const std::string& key : path | std::views::reverse) {
    value = Value::map_of({std::move(value)});
    value.key = key;
  }
  return Value::map_of({std::move(value)});
}

bool is_same_source(const Source& one, const Source& other) {
  return to_lower(origin_of(one)) == to_lower(origin_of(other));
}

}  // namespace

std::optional<std::size_t> position_of_library(const LibraryRequest& request, const Draft& draft,
                                               const Catalog& catalog) {
  const WantedLibrary& wanted = request.wanted;
  for (std::size_t position = 0; position < draft.entries().size(); ++position) {
    if (to_lower(draft.name_at(position)) == to_lower(wanted.name)) return position;
  }
  for (std::size_t position = 0; position < draft.entries().size(); ++position) {
    const Entry& entry = draft.entries()[position];
    if (wanted.source && is_same_source(*wanted.source, entry.source)) return position;
    if (request.row != nullptr && draft.is_library(position, *request.row, catalog)) return position;
  }
  return draft.position_that_answers(lookup_for(wanted));
}

void answer_lookups(const LibraryRequest& request, std::size_t position, const Draft& draft, ManifestEditor& editor,
                    std::vector<Omission>& omissions) {
  const PackageContents* contents = draft.contents_at(position);
  const std::string& name = draft.name_at(position);
  std::vector<WantedLibrary> lookups = request.lookups;
  std::erase_if(lookups, [&](const WantedLibrary& lookup) {
    return contents != nullptr ? answers(*contents, lookup_for(lookup)) : to_lower(lookup.name) == to_lower(name);
  });
  std::ranges::stable_sort(lookups, std::greater(), &WantedLibrary::demand);
  for (const WantedLibrary& lookup : lookups) {
    const Value& entry = editor.entry(position);
    const Value* written = entry.find("cmake") != nullptr ? entry.find("cmake")->find("package") : nullptr;
    if (written == nullptr) {
      editor.make_map(position);
      editor.merge_keys(position, nested({"cmake"}, Value::of("package", lookup.name)));
    } else if (lookup.demand >= WantedLibrary::Demand::declared && to_lower(written->scalar) != to_lower(lookup.name)) {
      omissions.push_back(
          {lookup.where, lookup.name, fmt::format("{0} does not answer to this name; ask for it as {0}", name)});
    }
  }
}

void answer_vcpkg_target(const LinkedName& link, const Draft& draft, const Catalog& catalog, ManifestEditor& editor,
                         std::vector<Omission>& omissions) {
  constexpr std::string_view kNamespace = "unofficial";
  if (!link.name.starts_with(kNamespace) || !contains(link.name, "::")) return;
  if (draft.is_answered({.kind = BuildLookup::Kind::target, .name = link.name})) return;
  const std::size_t start = link.name.find_first_not_of(":-", kNamespace.size());
  const std::string port(split_once(std::string_view(link.name).substr(std::min(start, link.name.size())), ':').first);
  const Row* row = catalog.find(port);
  if (row == nullptr) row = catalog.find(fmt::format("{}-{}", kNamespace, port));
  const auto position = position_of_library({.wanted = {.name = port}, .row = row}, draft, catalog);
  if (const Value* targets = position ? editor.entry(*position).find("targets") : nullptr) {
    const Value* target = targets->children.size() == 1 ? &targets->children.front()
                                                        : targets->find(link.name.substr(link.name.rfind(':') + 1));
    if (target != nullptr)
      return editor.merge_keys(*position, nested({"targets", target->key}, Value::list_of("aliases", {link.name})));
  }
  const std::string advice = position ? fmt::format(", which `stax inspect {}` shows", draft.name_at(*position)) : "";
  omissions.push_back({link.where, link.name, "only vcpkg has this target; link the library's own" + advice});
}

}  // namespace stax

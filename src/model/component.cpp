#include "model/component.h"

#include <algorithm>

#include "base/text.h"

namespace stax {
namespace {

template <typename Item>
Strings values_of_kind(const std::vector<Item>& items, typename Item::Kind kind) {
  Strings values;
  for (const Item& item : items) {
    if (item.kind == kind && !item.value.empty()) add_unique(values, {item.value});
  }
  return values;
}

}  // namespace

Strings Component::includes() const { return values_of(compile, CompileItem::Kind::include_folder); }

bool Component::has_sources() const {
  return std::ranges::any_of(sources, [](const std::string& source) { return language_of(source).has_value(); });
}

bool Component::has_sources_in(Language language) const {
  return std::ranges::any_of(sources, [&](const std::string& source) { return language_of(source) == language; });
}

bool Component::only_forwards() const {
  const auto is_plain = [](const LinkItem& item) {
    return item == LinkItem{.value = item.value, .package = item.package};
  };
  return location.empty() && objects.empty() && sources.empty() && cxx_modules.empty() && compile.empty() &&
         cmake_properties.empty() && !link.empty() && std::ranges::all_of(link, is_plain);
}

Strings values_of(const std::vector<CompileItem>& items, CompileItem::Kind kind) { return values_of_kind(items, kind); }

Strings values_of(const std::vector<LinkItem>& items, LinkItem::Kind kind) { return values_of_kind(items, kind); }

void add_values(std::vector<CompileItem>& items, CompileItem::Kind kind, const Strings& values) {
  for (const std::string& value : values) {
    const CompileItem item{.kind = kind, .value = value};
    if (std::ranges::count(items, item) == 0) items.push_back(item);
  }
}

std::vector<LinkItem> with_whole_archive_features(const std::vector<LinkItem>& line) {
  using enum LinkItem::Kind;
  std::vector<LinkItem> result;
  bool is_whole = false;
  for (LinkItem item : line) {
    if (item.kind == whole_begin || item.kind == whole_end) {
      is_whole = item.kind == whole_begin;
      continue;
    }
    if (is_whole && (item.kind == component || item.kind == file || item.kind == library)) item.feature = kWholeArchive;
    result.push_back(std::move(item));
  }
  return result;
}

std::vector<LinkItem> in_any_order(const Strings& files) {
  std::vector<LinkItem> line;
  for (const std::string& file : files) line.push_back({.kind = LinkItem::Kind::file, .value = file});
  if (files.size() > 1) {
    line.insert(line.begin(), {.kind = LinkItem::Kind::group_begin, .feature = std::string(kRescan)});
    line.push_back({.kind = LinkItem::Kind::group_end, .feature = std::string(kRescan)});
  }
  return line;
}

}  // namespace stax

#include "buildfiles/target_list.h"

#include <algorithm>
#include <iterator>
#include <map>
#include <set>
#include <utility>

#include "base/text.h"
#include "buildfiles/default_target.h"
#include "listfile/condition.h"

namespace stax {
namespace {

CMakeTarget::Type type_named(std::string_view type) {
  using enum CMakeTarget::Type;
  if (type == "STATIC_LIBRARY" || type == "UNKNOWN_LIBRARY") return static_library;
  if (type == "SHARED_LIBRARY") return shared_library;
  if (type == "INTERFACE_LIBRARY") return interface_library;
  if (type == "OBJECT_LIBRARY") return object_library;
  return type == "EXECUTABLE" ? program : other;
}

// The items that a list has in the build tree. Any other generator expression stays as it is.
Strings build_items(std::string_view list) {
  Strings items;
  std::string item;
  std::vector<bool> kept;  // for each open expression, whether its brackets stay
  std::size_t hidden_from = std::string::npos;
  for (std::size_t at = 0; at <= list.size(); ++at) {
    const std::string_view rest = list.substr(at);
    if (rest.starts_with("$<")) {
      const std::string_view name = split_once(rest.substr(2), ':').first;
      if (name == "INSTALL_INTERFACE") hidden_from = std::min(hidden_from, kept.size());
      kept.push_back(name != "BUILD_INTERFACE" && name != "LINK_ONLY" && name != "INSTALL_INTERFACE");
      if (!kept.back()) {
        at += name.size() + 2;
        continue;
      }
    } else if (rest.starts_with('>') && !kept.empty()) {
      const bool stays = kept.back();
      kept.pop_back();
      if (kept.size() == hidden_from) hidden_from = std::string::npos;
      if (!stays) continue;
    }
    if (!rest.empty() && rest.front() != ';') {
      if (hidden_from == std::string::npos) item += rest.front();
    } else if (!item.empty()) {
      items.push_back(std::exchange(item, {}));
    }
  }
  return items;
}

void set_property(CMakeTarget& target, std::string_view property, std::string_view value, const fs::path& root) {
  if (property == "NAME") target.name = value;
  if (property == "TYPE") target.type = type_named(value);
  if (property == "OUTPUT_NAME") target.output_name = value;
  if (property == "EXPORT_NAME") target.export_name = value;
  if (property == "SOURCE_DIR") target.folder = fs::path(value).lexically_relative(root);
  if (property == "EXCLUDE_FROM_ALL") target.excluded_from_all = listfile::is_on(value);
  if (property == "INTERFACE_COMPILE_OPTIONS") target.passes_on_options = !value.empty();
  if (property == "INTERFACE_INCLUDE_DIRECTORIES") target.includes = build_items(value);
  if (property == "INCLUDE_DIRECTORIES") target.private_includes = build_items(value);
  if (property.ends_with("LINK_LIBRARIES")) std::ranges::move(build_items(value), std::back_inserter(target.links));
}

}  // namespace

std::vector<TargetProperties> parse_target_list(std::string_view text) {
  std::vector<TargetProperties> list;
  for (const std::string_view line : split(text, '\n')) {
    const auto [property, value] = split_once(line, '=');
    if (property == "NAME") list.emplace_back();
    if (!list.empty()) list.back().emplace(property, value);
  }
  return list;
}

std::vector<CMakeTarget> configured_targets(const std::vector<TargetProperties>& list, const CMakeProject& project,
                                            const fs::path& root) {
  std::vector<CMakeTarget> targets;
  for (const TargetProperties& properties : list) {
    CMakeTarget& target = targets.emplace_back();
    for (const auto& [property, value] : properties) set_property(target, property, value, root);
  }
  std::map<std::string, std::string> real_names;
  for (CMakeTarget& target : targets) {
    const auto foreseen = std::ranges::find(project.targets, target.name, &CMakeTarget::name);
    if (foreseen == project.targets.end()) continue;
    target.aliases = foreseen->aliases;
    target.installed = foreseen->installed;
    target.excluded_from_all = target.excluded_from_all || foreseen->excluded_from_all;
    for (const std::string& alias : target.aliases) real_names.emplace(alias, target.name);
  }
  for (CMakeTarget& target : targets) {
    for (std::string& link : target.links) {
      if (const auto real = real_names.find(link); real != real_names.end()) link = real->second;
    }
  }
  return targets;
}

void mark_unlinkable(std::vector<CMakeTarget>& targets, std::string_view missing) {
  const auto namespace_of = [](const std::string& name) { return name.substr(0, name.find("::")); };
  std::set<std::string> own;
  for (const CMakeTarget& target : targets)
    std::ranges::transform(target.aliases, std::inserter(own, own.end()), namespace_of);
  Strings absent = listfile::list_items(missing);
  std::erase_if(absent, [&](const std::string& name) { return !own.contains(namespace_of(name)); });
  if (absent.empty()) return;
  for (CMakeTarget& target : targets) {
    target.is_linkable = std::ranges::none_of(linked_by(target, targets), [&](const CMakeTarget* linked) {
      return std::ranges::find_first_of(linked->links, absent) != linked->links.end();
    });
  }
}

}  // namespace stax

#include "compile/cmake_report.h"

#include <algorithm>

#include "base/text.h"
#include "buildfiles/default_target.h"
#include "buildfiles/target_list.h"
#include "compile/cmake_run.h"
#include "listfile/variables.h"

namespace stax {

CMakeReport::CMakeReport(const PackageBuild& build)
    : codemodel(read_codemodel(build.binary())), version(read_text(report_folder(build) / "version")) {
  const fs::path folder = report_folder(build);
  read_targets(folder / "languages");
  read_runtimes(folder / "runtimes");
  const std::string alias_lines = read_text(folder / "aliases");
  for (const std::string_view line : split(alias_lines, '\n')) aliases.emplace(split_once(line, '='));

  std::vector<TargetProperties> list;
  for (const std::string& name : listfile::list_items(read_text(folder / "targets"))) {
    TargetProperties& properties = list.emplace_back();
    for (const auto& [property, values] : own.at(name).properties()) properties[property] = own.at(name).text(property);
  }
  targets = configured_targets(list, build.contents.project, build.source());
  complete_targets();
}

void CMakeReport::read_targets(const fs::path& folder) {
  std::map<std::string, std::map<std::string, std::string>> texts;  // by file, and then by language
  for (const fs::path file : list_tree(folder)) texts[file.filename()][file.parent_path()] = read_text(folder / file);
  for (const auto& [file, by_language] : texts) {
    const ReportedTarget target(by_language);
    (target.text("IMPORTED").empty() ? own : imported).emplace(target.text("NAME"), target);
  }
}

void CMakeReport::read_runtimes(const fs::path& folder) {
  for (const std::string& language : list_folder(folder)) {
    const std::string text = read_text(folder / language);
    const auto [folders, libraries] = split_once(text, '\n');
    for (const std::string& path : listfile::list_items(folders))
      runtimes[language].push_back({.kind = LinkItem::Kind::folder, .value = path});
    for (const std::string& name : listfile::list_items(libraries))
      runtimes[language].push_back({.kind = LinkItem::Kind::library, .value = name});
  }
}

void CMakeReport::complete_targets() {
  for (CMakeTarget& target : targets) {
    target.links = passed_on(target.name);
    for (const LinkItem& item : own.at(target.name).link_line("LINK_LIBRARIES"))
      add_unique(target.links, {real_name(item.value)});
    std::erase(target.links, "");
    for (const fs::path object : own.at(target.name).items("OBJECTS")) makers_[object.lexically_normal()] = &target;
    for (const auto& [alias, real] : aliases) {
      if (real == target.name) add_unique(target.aliases, {alias});
    }
  }
  const auto is_missing = [&](const std::string& name) { return has_namespace(name) && !imported.contains(name); };
  for (CMakeTarget& target : targets) {
    target.is_linkable = std::ranges::none_of(linked_by(target, targets), [&](const CMakeTarget* linked) {
      return std::ranges::any_of(linked->links, is_missing);
    });
  }
}

const CMakeTarget* CMakeReport::find(const std::string& name) const {
  const auto found = std::ranges::find(targets, real_name(name), &CMakeTarget::name);
  return found == targets.end() ? nullptr : &*found;
}

const std::string& CMakeReport::real_name(const std::string& name) const {
  const auto found = aliases.find(name);
  return found == aliases.end() ? name : found->second;
}

std::vector<const CMakeTarget*> CMakeReport::parts_of(const CMakeTarget& target) const {
  std::vector<const CMakeTarget*> parts;
  Strings objects = own.at(target.name).items("INTERFACE_SOURCES");
  if (const auto listed = codemodel.find(target.name); listed != codemodel.end()) {
    parts.push_back(&target);
    append(objects, listed->second.objects);
  }
  for (const std::string& object : objects) {
    const CMakeTarget* maker = maker_of(object);
    if (maker != nullptr && std::ranges::count(parts, maker) == 0) parts.push_back(maker);
  }
  return parts;
}

const CMakeTarget* CMakeReport::maker_of(const fs::path& object) const {
  const auto found = makers_.find(object.lexically_normal());
  return found == makers_.end() ? nullptr : found->second;
}

Strings CMakeReport::passed_on(const std::string& target) const {
  Strings names;
  for (const char* property : {"INTERFACE_LINK_LIBRARIES", "INTERFACE_LINK_LIBRARIES_DIRECT"}) {
    for (const LinkItem& item : own.at(target).link_line(property)) {
      add_unique(names, {real_name(item.value)});
      for (const std::string& name : names_in_expression(item.expression)) {
        if (own.contains(real_name(name))) add_unique(names, {real_name(name)});
      }
    }
  }
  return names;
}

}  // namespace stax

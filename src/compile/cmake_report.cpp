#include "compile/cmake_report.h"

#include <algorithm>

#include "base/text.h"
#include "compile/cmake_run.h"
#include "listfile/generator_expression.h"
#include "listfile/variables.h"
#include "buildfiles/default_target.h"
#include "buildfiles/target_list.h"

namespace stax {
namespace {

using PropertiesByTarget = std::map<std::string, ReportedTarget::Properties>;

std::string read_folder(const fs::path& folder) {
  std::string text;
  for (const std::string& name : list_folder(folder)) text += read_file(folder / name).value_or("");
  return text;
}

// Of two imported targets with one name, the first counts.
PropertiesByTarget read_properties(std::string_view text) {
  PropertiesByTarget targets;
  ReportedTarget::Properties* current = nullptr;
  for (const std::string_view line : split(text, '\n')) {
    const auto [property, value] = split_once(line, '=');
    if (property == "NAME") current = &targets[std::string(value)];
    if (current != nullptr) current->emplace(property, value);
  }
  return targets;
}

// Their expressions may name targets that only their own folder knows, so CMake has not evaluated them.
ReportedTarget::Properties evaluated(ReportedTarget::Properties properties, const PackageBuild& build,
                                     const char* language) {
  const char* id = build.toolchain.c_identity.version.starts_with("gcc") ? "GNU" : "Clang";
  const listfile::GeneratorFacts facts{{"CONFIG", build.toolchain.configuration},
                                       {"COMPILE_LANGUAGE", language},
                                       {"PLATFORM_ID", build.plan.platform.os},
                                       {"C_COMPILER_ID", id},
                                       {"CXX_COMPILER_ID", id}};
  for (auto& [property, value] : properties) {
    if (auto whole = listfile::evaluate_generator_expressions(value, facts)) {
      value = std::move(*whole);
      continue;
    }
    Strings known = listfile::list_items(value);
    for (std::string& item : known) item = listfile::evaluate_generator_expressions(item, facts).value_or("");
    value = join(known, ";");
  }
  return properties;
}

Strings items_of(const ReportedTarget::Properties& properties, std::string_view property) {
  const auto found = properties.find(property);
  return found == properties.end() ? Strings{} : listfile::list_items(found->second);
}

}  // namespace

std::string ReportedTarget::text(std::string_view property) const { return join(items(property), ";"); }

Strings ReportedTarget::items(std::string_view property) const { return items_of(properties, property); }

Strings ReportedTarget::items(std::string_view property, Language language) const {
  if (text("BY_LANGUAGE").empty()) return items(property);
  if (language == Language::cxx) return has_cxx ? items(property) : Strings{};
  return items_of(c_properties, property);
}

CMakeReport::CMakeReport(const PackageBuild& build)
    : version(read_file(report_folder(build) / "version").value_or("")) {
  const fs::path folder = report_folder(build);
  const bool has_cxx = fs::exists(folder / "own-CXX");
  std::string text;
  for (const std::string& name : list_folder(folder)) {
    if (name.starts_with("own-") && (has_cxx ? name == "own-CXX" : text.empty() || name == "own-C"))
      text = read_folder(folder / name);
  }
  PropertiesByTarget for_c = read_properties(read_folder(folder / "own-C"));
  for (auto& [name, properties] : read_properties(text))
    own[name] = {std::move(properties), std::move(for_c[name]), has_cxx};
  for (const auto& [name, properties] : read_properties(read_file(folder / "imports").value_or("")))
    imported[name] = {evaluated(properties, build, "CXX"), evaluated(properties, build, "C")};
  const std::string alias_lines = read_file(folder / "aliases").value_or("");
  for (const std::string_view line : split(alias_lines, '\n')) {
    if (const auto [alias, real] = split_once(line, '='); !real.empty()) aliases.emplace(alias, real);
  }

  targets = read_target_list(text, build.contents.project, build.source());
  for (BuildTarget& target : targets) {
    target.links.clear();
    for (const char* property : {"LINK_LIBRARIES", "INTERFACE_LINK_LIBRARIES"}) {
      for (const LinkItem& item : links(own.at(target.name), property)) target.links.push_back(item.name);
    }
    for (const auto& [alias, real] : aliases) {
      if (real == target.name) add_unique(target.aliases, {alias});
    }
  }
  const auto is_missing = [&](const std::string& name) {
    return name.find("::") != std::string::npos && !imported.contains(name);
  };
  for (BuildTarget& target : targets) {
    target.is_linkable = std::ranges::none_of(linked_by(target, targets), [&](const BuildTarget* linked) {
      return std::ranges::any_of(linked->links, is_missing);
    });
  }
}

const BuildTarget* CMakeReport::find(const std::string& name) const {
  const auto found = std::ranges::find(targets, name, &BuildTarget::name);
  return found == targets.end() ? nullptr : &*found;
}

std::vector<LinkItem> CMakeReport::links(const ReportedTarget& target, std::string_view property) const {
  std::vector<LinkItem> links;
  for (const std::string& written : target.items(property)) {
    LinkItem item;
    std::string_view rest = written;
    bool is_several = false;
    while (rest.starts_with("@LINK_")) {
      const auto [mark, after] = split_once(rest, ':');
      const bool is_link_only = mark == "@LINK_ONLY";
      item.is_link_only = item.is_link_only || is_link_only;
      is_several = is_several || !is_link_only;
      if (mark == "@LINK_LIBRARY") item.feature = split_once(after, ',').first;
      rest = is_link_only ? after : split_once(after, ',').second;
    }
    for (const std::string_view name : is_several ? split(rest, ',') : std::vector{rest}) {
      item.name = trim(name);
      if (const auto real = aliases.find(item.name); real != aliases.end()) item.name = real->second;
      if (!item.name.empty()) links.push_back(item);
    }
  }
  return links;
}

}  // namespace stax

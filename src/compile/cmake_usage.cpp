#include "compile/cmake_usage.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "base/text.h"
#include "buildfiles/default_target.h"
#include "compile/collect.h"
#include "compile/flags.h"
#include "compile/portable_usage.h"

namespace stax {
namespace {

constexpr std::string_view kIncludeFolders = "INTERFACE_INCLUDE_DIRECTORIES";

constexpr auto kCompileProperties = std::to_array<std::pair<std::string_view, CompileItem::Kind>>({
    {kIncludeFolders, CompileItem::Kind::include_folder},
    {"INTERFACE_COMPILE_DEFINITIONS", CompileItem::Kind::define},
    {"INTERFACE_COMPILE_OPTIONS", CompileItem::Kind::option},
    {"INTERFACE_PRECOMPILE_HEADERS", CompileItem::Kind::precompiled_header},
    {"INTERFACE_COMPILE_FEATURES", CompileItem::Kind::feature},
    {"INTERFACE_SOURCES", CompileItem::Kind::source},
});

constexpr auto kLinkProperties = std::to_array<std::pair<std::string_view, LinkItem::Role>>({
    {"INTERFACE_LINK_LIBRARIES", LinkItem::Role::usual},
    {"INTERFACE_LINK_LIBRARIES_DIRECT", LinkItem::Role::direct},
    {"INTERFACE_LINK_LIBRARIES_DIRECT_EXCLUDE", LinkItem::Role::not_direct},
});

// No other build tool has a word for these, so they go back to CMake as they are.
void add_cmake_properties(const ReportedTarget& from, Component& component) {
  for (const auto& [property, values] : from.properties()) {
    const bool is_modelled =
        std::ranges::count(kCompileProperties, property, [](auto& known) { return known.first; }) > 0 ||
        property.starts_with("INTERFACE_LINK_");
    if (property == "LINK_INTERFACE_MULTIPLICITY") {
      component.cmake_properties["IMPORTED_" + property] = from.text(property);
    } else if (!is_modelled &&
               (property.find("INTERFACE_") != std::string::npos || property.starts_with("TRANSITIVE_"))) {
      component.cmake_properties[property] = from.text(property);
    }
  }
}

CompileItem compile_item_for(CompileItem::Kind kind, const std::string& text, const Driver& driver) {
  if (kind == CompileItem::Kind::define) return {.kind = kind, .value = std::string(without_define_flag(text))};
  if (kind != CompileItem::Kind::option) return {.kind = kind, .value = text};
  const Strings words = words_of_cmake_option(driver, text);
  if (words.empty()) return {};
  return {.kind = kind, .value = words.front(), .arguments = {words.begin() + 1, words.end()}};
}

// What holds for an imported target holds for all that it links.
LinkItem within(const LinkItem& via, LinkItem item) {
  item.visibility.consumers = item.visibility.consumers && via.visibility.consumers;
  if (via.role != LinkItem::Role::usual) item.role = via.role;
  if (item.languages.empty()) item.languages = via.languages;
  return item;
}

}  // namespace

void UsageReader::read(const CMakeTarget& library, Component& component) {
  const ReportedTarget& reported = report_.own.at(library.name);
  Strings own_folders;
  for (const ReportedValue& value : reported.values(kIncludeFolders)) {
    if (!value.languages.empty() || !value.expression.empty()) continue;
    std::ranges::copy_if(value.items, std::back_inserter(own_folders), [&](const std::string& folder) {
      return lies_in(folder, build_.folder() / "source") || lies_in(folder, build_.binary());
    });
  }
  add_values(component.compile, CompileItem::Kind::include_folder, headers_.folders_for(library, own_folders));
  // A dependency whose headers it passes on is linked too, and goes behind the libraries that may need it.
  add_compile_items(reported, {}, component);
  const std::vector<LinkItem> for_headers = std::exchange(component.link, {});
  add_link_items(reported, {}, component);
  std::ranges::copy_if(for_headers, std::back_inserter(component.link),
                       [line = component.link](const LinkItem& item) { return std::ranges::count(line, item) == 0; });
  add_languages(library, component);
  add_modules(reported, component);
  add_cmake_properties(reported, component);
}

std::vector<LinkItem> UsageReader::own_links(const CMakeTarget& user) {
  Component links;
  for (LinkItem item : report_.own.at(user.name).link_line("LINK_LIBRARIES")) {
    item.visibility.consumers = false;
    item.expression.clear();
    add_link(std::move(item), links);
  }
  return std::move(links.link);
}

// Gives the expression if CMake can evaluate it in the user's project.
std::string UsageReader::carried(const std::string& expression, const Component& component) {
  const auto is_imported = [&](const std::string& name) { return report_.imported.contains(report_.real_name(name)); };
  if (is_portable_expression(expression) && std::ranges::none_of(names_in_expression(expression), is_imported))
    return expression;
  build_.warn(
      Check::not_carried_over,
      fmt::format("{} depends on the target that links {}, and each gets what a program would; if that is wrong, "
                  "write `build: subproject` in its entry",
                  expression, component.name));
  return {};
}

void UsageReader::add_compile_items(const ReportedTarget& from, const LinkItem& via, Component& component) {
  const bool is_own = from.text("IMPORTED").empty();
  for (const auto& [property, kind] : kCompileProperties) {
    for (const ReportedValue& value : from.values(property)) {
      const bool is_placed =
          is_own && property == kIncludeFolders && value.languages.empty() && value.expression.empty();
      for (const std::string& text : value.items.empty() ? Strings{""} : value.items) {
        if (is_placed && lies_in(text, build_.folder())) continue;
        CompileItem item = compile_item_for(kind, text, build_.driver());
        item.languages = value.languages.empty() ? via.languages : value.languages;
        item.expression = carried(value.expression, component);
        add_compile_item(build_, std::move(item), component);
      }
    }
  }
}

void UsageReader::add_link_items(const ReportedTarget& from, const LinkItem& via, Component& component) {
  add_link_settings(from, via, component);
  for (const auto& [property, role] : kLinkProperties) {
    for (LinkItem item : from.link_line(property)) {
      if (role != LinkItem::Role::usual) item.role = role;
      item.expression = carried(item.expression, component);
      add_link(within(via, std::move(item)), component);
    }
  }
}

void UsageReader::add_link_settings(const ReportedTarget& from, const LinkItem& via, Component& component) {
  using Kind = LinkItem::Kind;
  for (const auto& [property, kind] :
       {std::pair("INTERFACE_LINK_DIRECTORIES", Kind::folder), {"INTERFACE_LINK_OPTIONS", Kind::option}}) {
    for (const ReportedValue& value : from.values(property)) {
      for (const std::string& text : value.items.empty() ? Strings{""} : value.items) {
        const Strings words = kind == Kind::option ? words_of_cmake_option(build_.driver(), text) : Strings{text};
        if (words.empty()) continue;
        LinkItem item{.kind = kind,
                      .value = words.front(),
                      .arguments = {words.begin() + 1, words.end()},
                      .languages = value.languages,
                      .expression = carried(value.expression, component)};
        if (const auto parsed = build_.driver().parse_link_flags(words);
            parsed.size() == 1 && parsed.front().kind == Kind::run_path)
          item = parsed.front();
        add_link_item(build_, within(via, std::move(item)), component.link);
      }
    }
  }
}

void UsageReader::add_link(LinkItem item, Component& component) {
  if (item.kind != LinkItem::Kind::library || item.value.empty()) return add_link_item(build_, item, component.link);
  item.value = report_.real_name(item.value);
  if (const CMakeTarget* own = report_.find(item.value)) {
    item.kind = LinkItem::Kind::component;
    item.value = choice_.in_place_of(*own).name;
    const bool is_built = item.role != LinkItem::Role::not_direct || std::ranges::count(choice_.libraries, own) > 0;
    if (own->type != CMakeTarget::Type::program && is_built) add_link_item(build_, item, component.link);
  } else if (const auto link = link_to_dependency(item)) {
    component.link.push_back(*link);
  } else if (report_.imported.contains(item.value)) {
    add_imported(item, component);
  } else if (!has_namespace(item.value)) {
    add_link_text(item, component);
  } else {
    throw Error(ErrorKind::unusable,
                fmt::format("{} links {}, and stax cannot tell what that is\n  declared at {}", build_.plan.name,
                            item.value, build_.plan.declared_at),
                build_.is_translation ? "declare the package that has it" : "write `build: subproject` in its entry");
  }
}

// For an item that is no target. Flags keep their places, as they do in CMake.
void UsageReader::add_link_text(const LinkItem& item, Component& component) const {
  const std::string& text = item.value;
  std::vector<LinkItem> parts{
      {.kind = is_absolute_path(text) ? LinkItem::Kind::file : LinkItem::Kind::library,
       .value = is_found_by_name(text) && !is_absolute_path(text) ? name_of_library(text) : text}};
  if (text.starts_with('-')) parts = build_.driver().parse_link_flags(command_words(text));
  for (const LinkItem& part : parts) {
    LinkItem typed = item;
    typed.kind = part.kind == LinkItem::Kind::option ? LinkItem::Kind::flag : part.kind;
    typed.value = part.value;
    typed.arguments = part.arguments;
    add_link_item(build_, std::move(typed), component.link);
  }
}

std::optional<LinkItem> UsageReader::link_to_dependency(const LinkItem& item) const {
  const auto imported = report_.imported.find(item.value);
  if (imported == report_.imported.end()) return std::nullopt;
  const std::string name = short_name({.name = item.value});
  for (const PrebuiltPackage* dependency : build_.dependencies) {
    if (!dependency->is_linkable) continue;
    const bool is_qualified = item.value == fmt::format("{}::{}", dependency->plan->name, name);
    for (const Component& component : dependency->contents.components) {
      if ((is_qualified && component.name == name) || std::ranges::count(component.aliases, item.value) > 0)
        return link_to(*dependency, component.name, item);
    }
    // Only CMake knows the targets of a config package. stax has loaded that in a folder of its own.
    const bool was_loaded = lies_in(imported->second.text("SOURCE_DIR"), build_.binary() / "_stax");
    const bool is_its_own = is_qualified || (was_loaded && lies_in(imported->second.text("FILE"), dependency->root));
    if (dependency->contents.kind == PackageContents::Kind::cmake_config && is_its_own)
      return link_to(*dependency, name, item);
  }
  return std::nullopt;
}

// Users will not have the imported target, so they get what it stands for.
void UsageReader::add_imported(const LinkItem& item, Component& component) {
  if (std::ranges::count(open_imports_, item.value) > 0) return;
  open_imports_.push_back(item.value);
  const ReportedTarget& imported = report_.imported.at(item.value);
  for (const std::string& file : imported.items("FILE")) {
    LinkItem link = item;
    link.value = file;
    if (!file.ends_with("NOTFOUND")) add_link_text(link, component);
  }
  if (item.visibility.consumers) add_compile_items(imported, item, component);
  add_link_items(imported, item, component);
  open_imports_.pop_back();
}

// CMake links a program with the runtime of each language that its static libraries are written in.
void UsageReader::add_languages(const CMakeTarget& library, Component& component) const {
  if (library.type == CMakeTarget::Type::shared_library) return;
  Strings languages;
  for (const CMakeTarget* part : report_.parts_of(library)) {
    for (const CodemodelGroup& group : report_.codemodel.at(part->name).groups) add_unique(languages, {group.language});
  }
  for (const std::string& language : languages) {
    if (language == cmake_name_of(Language::cxx)) component.link_languages.insert(Language::cxx);
    if (const auto runtime = report_.runtimes.find(language); runtime != report_.runtimes.end()) {
      for (const LinkItem& item : runtime->second) add_link_item(build_, item, component.link);
    }
  }
}

// Each user compiles the interfaces of the modules anew, and must do so as the package did.
void UsageReader::add_modules(const ReportedTarget& from, Component& component) const {
  const Strings files = from.items("CXX_MODULES");
  if (files.empty()) return;
  for (const fs::path file : files) {
    static_cast<void>(collect_headers(build_, file.parent_path()));
    component.cxx_modules.push_back(collect_file(build_, file));
  }
  const std::vector<CodemodelGroup>& groups = report_.codemodel.at(from.text("NAME")).groups;
  const auto group = std::ranges::find_if(groups, [&](const CodemodelGroup& one) {
    return std::ranges::find_first_of(one.sources, files) != one.sources.end();
  });
  if (group == groups.end()) return;
  Component own;
  for (const auto& [kind, values] :
       {std::pair(CompileItem::Kind::include_folder, group->includes), {CompileItem::Kind::define, group->defines}}) {
    for (const std::string& value : values) add_compile_item(build_, {.kind = kind, .value = value}, own);
  }
  for (const CompileItem& item : build_.driver().parse_compile_flags(build_.own_flags(group->flags, Language::cxx))) {
    // The user's standard holds, since only code of the same standard can import the module.
    if (!build_.driver().standard_in(item.value) &&
        build_.driver().role_of(item.value) != FlagRole::position_independence)
      add_compile_item(build_, item, own);
  }
  add_values(own.compile, CompileItem::Kind::feature,
             {"cxx_std_" + (group->standard.empty() ? "20" : group->standard)});
  component.private_compile = std::move(own.compile);
}

}  // namespace stax

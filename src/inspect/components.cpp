#include "inspect/components.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/glob.h"
#include "base/text.h"
#include "buildfiles/default_target.h"
#include "inspect/conventions.h"
#include "toolchain/driver.h"

namespace stax {
namespace {

std::vector<LinkItem> link_items_for(const std::vector<Link>& links, bool has_code) {
  std::vector<LinkItem> items;
  for (const Link& link : links) {
    // Without code, a component has no use for what is private.
    if (has_code || link.visibility.consumers) items.push_back(link_item_for(link));
  }
  return items;
}

// In the key `link`, a plain name is a library. Flags keep their places among the libraries.
std::vector<LinkItem> read_link_key(const Strings& texts, const Platform& platform) {
  Strings words;
  for (const std::string& text : texts) {
    const bool is_name = !text.starts_with('-') && !is_absolute_path(text);
    const bool is_argument = !words.empty() && gnu_driver().split_flags({words.back(), text}).size() == 1;
    append(words, text.starts_with('-') ? shell_words(text) : Strings{is_name && !is_argument ? "-l" + text : text});
  }
  // Windows has the maths in its C library.
  if (platform.os == "windows") std::erase(words, "-lm");
  return gnu_driver().parse_link_flags(words);
}

// Some years name a standard of both languages.
std::string feature_for_standard(const std::string& year, const Component& component) {
  const bool is_only_c = component.has_sources_in(Language::c) && !component.has_sources_in(Language::cxx);
  const bool is_c = year == "90" || year == "99" || (is_only_c && (year == "11" || year == "17" || year == "23"));
  return (is_c ? "c_std_" : "cxx_std_") + year;
}

Component described_component(const PackagePlan& package, const PackageFiles& files, const std::string& name,
                              const TargetDescription& described) {
  using enum CompileItem::Kind;
  const std::string user = "target " + name;
  const auto expand = [&](const Strings& patterns, fs::file_type type) {
    Strings paths;
    for (const std::string& pattern : patterns) {
      if (pattern.starts_with('!')) continue;
      Strings matches = files.glob(pattern);
      std::erase_if(matches, [&](const std::string& path) { return files.type_of(path) != type; });
      if (matches.empty()) throw missing_file(package, files, pattern, user);
      add_unique(paths, matches);
    }
    for (const std::string_view pattern : patterns) {
      if (pattern.starts_with('!'))
        std::erase_if(paths, [&](const std::string& path) { return glob_matches(pattern.substr(1), path); });
    }
    if (paths.empty() && !patterns.empty()) throw missing_file(package, files, join(patterns, " "), user);
    return paths;
  };
  if (!described.library.empty() && !files.has_file(described.library))
    throw missing_file(package, files, described.library, user);

  Component component{.name = name,
                      .aliases = described.aliases,
                      .exported = described.exported,
                      .location = described.library,
                      .dll = find_dll(files, described.library, package.platform)};
  add_values(component.compile, include_folder, expand(described.shared.includes, fs::file_type::directory));
  add_values(component.compile, define, described.shared.defines);
  add_values(component.private_compile, include_folder, expand(described.own.includes, fs::file_type::directory));
  add_values(component.private_compile, define, described.own.defines);
  component.sources = expand(described.sources, fs::file_type::regular);
  component.system = described.system;
  if (!described.standard.empty())
    add_values(component.compile, feature, {feature_for_standard(described.standard, component)});

  const bool has_code = !component.sources.empty() || !component.location.empty();
  const std::string file = fs::path(component.location).filename();
  if (has_code && component.exported) component.link_names = library_names(name, split_once(file, '.').first);
  component.link = link_items_for(package.links.at(name), has_code);
  std::ranges::move(read_link_key(described.link, package.platform), std::back_inserter(component.link));
  return component;
}

}  // namespace

LinkItem link_item_for(const Link& link) {
  return {.value = link.target, .package = link.package, .visibility = link.visibility};
}

std::vector<Component> described_components(const PackagePlan& package, const PackageFiles& files) {
  std::vector<Component> components;
  for (const auto& [name, described] : *package.description().targets)
    components.push_back(described_component(package, files, name, described));
  return components;
}

Component provided_component(const PackagePlan& package, const ProvidedLibrary& library) {
  Component component{.name = package.name,
                      .compile = gnu_driver().parse_compile_flags(library.compile_flags),
                      .link = gnu_driver().parse_link_flags(library.link_flags)};
  std::ranges::move(link_items_for(package.default_links, true), std::back_inserter(component.link));
  return component;
}

std::vector<Component> conventional_components(const PackagePlan& package, const PackageFiles& files) {
  const Strings libraries = find_libraries(files, package.platform);
  Component headers{.name = package.published_name, .link = link_items_for(package.default_links, !libraries.empty())};
  add_values(headers.compile, CompileItem::Kind::include_folder, find_include_folders(files, package.platform));
  std::vector<Component> components{headers};
  if (libraries.size() > 1) {
    const std::vector<LinkItem> all = in_any_order(libraries);
    components.front().link.insert(components.front().link.begin(), all.begin(), all.end());
  }
  for (const std::string& file : libraries) {
    Component single = headers;
    single.name = installed_name(file);
    single.location = file;
    single.dll = find_dll(files, file, package.platform);
    const bool has_own_name = single.name != headers.name && single.name != package.name && single.name != "files" &&
                              !package.has_tool(single.name);
    // CMake knows a DLL only from the target that has it.
    if (libraries.size() == 1 || (!single.dll.empty() && !has_own_name)) {
      components.front().location = file;
      components.front().dll = single.dll;
    } else if (!single.dll.empty()) {
      components.front().link.push_back({.value = single.name, .package = package.name});
    }
    if (has_own_name) components.push_back(std::move(single));
  }
  return components;
}

void add_default_component(const PackagePlan& package, const Strings& defaults, std::vector<Component>& components) {
  if (package.has_tool(package.name) || std::ranges::count(components, package.name, &Component::name) > 0) return;
  Component whole{.name = package.name};
  for (const std::string& name : defaults) whole.link.push_back({.value = name, .package = package.name});
  // Objects would not get through a component that only links their library.
  for (const Component& part : defaults.size() > 1 ? std::span(components) : std::span<Component>()) {
    if (std::ranges::count(defaults, part.name) > 0) append(whole.objects, part.objects);
  }
  components.push_back(std::move(whole));
}

Error missing_file(const PackagePlan& package, const PackageFiles& files, const std::string& path,
                   const std::string& user) {
  return {ErrorKind::unusable,
          fmt::format("{} of {} needs '{}', which is not among its files in {}\n  declared at {}", user, package.name,
                      path, files.root().string(), package.declared_at),
          "correct the description, or replace it in the package's entry"};
}

}  // namespace stax

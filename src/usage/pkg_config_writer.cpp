#include "usage/pkg_config_writer.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"
#include "inspect/package_names.h"
#include "toolchain/binary_format.h"
#include "toolchain/driver.h"
#include "usage/command_line.h"
#include "usage/pkg_config_file.h"

namespace stax {
namespace {

// pkg-config has one list of flags for both languages.
CommandLine command_line_of(const PrebuiltPackage& package, Strings components, PrebuiltPackages dependencies) {
  if (components.empty()) components = {package.plan->name};
  std::vector<LinkItem> links;
  for (const std::string& name : components) links.push_back({.value = name, .package = package.plan->name});
  std::vector<const PrebuiltPackage*> packages{&package};
  packages.insert(packages.end(), dependencies.begin(), dependencies.end());
  CommandLine line = command_line_for(links, packages, {Language::c, Language::cxx});
  if (!line.link_languages.contains(Language::cxx)) return line;
  const auto compiled = std::ranges::find_if(packages, [](const auto* one) { return one->contents.is_compiled; });
  std::ranges::copy((*compiled)->contents.cxx_runtime, std::back_inserter(line.link));
  return line;
}

// Tools that read .pc files expect a library by its name, which is safe unless the linker would take another file.
std::vector<LinkItem> by_name_if_possible(const LinkItem& item, const Platform& platform) {
  const fs::path file = item.value;
  if (item.kind != LinkItem::Kind::file || !item.feature.empty() || !is_found_by_name(file)) return {item};
  const std::string name = name_of_library(file);
  const BinaryFormat& format = binary_format_of(platform, gnu_driver());
  if (is_archive(file) && fs::exists(file.parent_path() / format.file_name(BinaryKind::shared_library, name)))
    return {item};
  return {{.kind = LinkItem::Kind::folder, .value = file.parent_path()},
          {.kind = LinkItem::Kind::library, .value = name}};
}

template <typename Item>
std::string field_text(const std::vector<Item>& items) {
  std::string text;
  for (const Item& item : items) {
    for (const std::string& word : gnu_driver().spell(item)) text += ' ' + pkg_config_word(word);
  }
  return text;
}

std::string module_text(const PrebuiltPackage& package, const PkgConfigModule& module, PrebuiltPackages packages) {
  std::string variables = fmt::format("prefix={}\nlibdir=${{prefix}}/lib\nincludedir=${{prefix}}/include\n",
                                      pkg_config_word(package.root.string()));
  if (!module.file.empty()) {
    const fs::path file = package.root / module.file;
    variables = replace_all(PkgConfigFile(read_file(file).value_or("")).variable_lines(), "${pcfiledir}",
                            pkg_config_word(file.parent_path().string()));
  }
  const CommandLine line = command_line_of(package, module.components, packages);
  std::vector<LinkItem> link;
  for (const LinkItem& item : line.link)
    std::ranges::move(by_name_if_possible(item, package.plan->platform), std::back_inserter(link));
  return fmt::format("{}\nName: {}\nDescription: {} of stax.lock\nVersion: {}\nCflags:{}\nLibs:{}\n", variables,
                     module.name, package.plan->name, module.version.empty() ? "0" : module.version,
                     field_text(line.compile), field_text(link));
}

}  // namespace

Strings lost_in_pkg_config(const PrebuiltPackage& package, PrebuiltPackages packages) {
  return command_line_of(package, {}, packages).lost;
}

std::map<std::string, std::string> pkg_config_files(const PrebuiltPackage& package, PrebuiltPackages packages) {
  const PackageContents& contents = package.contents;
  std::map<std::string, std::string> files;
  for (const PkgConfigModule& module : contents.modules)
    files.emplace(module.name + ".pc", module_text(package, module, packages));
  for (const std::string& file : contents.is_compiled ? Strings{} : contents.pkg_config_files) {
    files.emplace(fs::path(file).filename(),
                  relocated_pkg_config(package.root / file, read_file(package.root / file).value_or("")));
  }
  Strings names = contents.names.all;
  add_unique(names, contents.names.pkg_config_modules);
  const Strings versions = versions_of(*package.plan, contents);
  for (const std::string& name : offers_something_to_link(contents) ? names : Strings{}) {
    if (files.contains(name + ".pc")) continue;
    files[name + ".pc"] =
        module_text(package, {.name = name, .version = versions.empty() ? "" : versions.front()}, packages);
  }
  return files;
}

}  // namespace stax

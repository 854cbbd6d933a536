#include "compile/exposure.h"

#include <algorithm>

#include "base/text.h"
#include "inspect/package_names.h"
#include "system/need.h"
#include "toolchain/binary_format.h"
#include "usage/pkg_config_file.h"

namespace stax {
namespace {

std::vector<Need> libraries_in_system(const PackagePlan& package) {
  std::vector<Need> needs = needs_in(package.description().system.value_or(SystemNeeds{}), package.name);
  if (package.description().targets) {
    for (const auto& [name, target] : *package.description().targets)
      std::ranges::move(needs_in(target.system, package.name), std::back_inserter(needs));
  }
  std::erase_if(needs, [](const Need& need) { return !is_listed("apt brew pkgConfig", need.kind); });
  return needs;
}

Strings default_header_folders(const Machine& machine) {
  Strings folders = machine.folders_of(Lookup::c_header_of_machine);
  add_unique(folders, machine.folders_of(Lookup::cxx_header_of_machine));
  return folders;
}

void add_libraries_of_module(const fs::path& file, Exposure& exposure) {
  const Strings words = PkgConfigFile(read_file(file).value_or(""), file.parent_path()).words("Libs");
  for (const std::string& name : values_of(gnu_driver().parse_link_flags(words), LinkItem::Kind::library))
    exposure.libraries.insert(name);
}

bool is_among(const Strings& folders, const fs::path& folder) {
  return std::ranges::count(folders, folder.native()) > 0;
}

// One default folder may lie in another, and is no library's.
void add_header(const fs::path& file, const Strings& folders, Exposure& exposure) {
  for (const fs::path folder : folders) {
    if (!file.native().starts_with(folder.native() + '/')) continue;
    const fs::path top = *file.lexically_relative(folder).begin();
    if (!is_among(folders, folder / top)) exposure.headers.insert(top);
  }
}

void add_headers_named_like(const std::string& name, const Strings& folders, Exposure& exposure) {
  Strings names{plain_name_of(name)};
  for (const std::string& library : exposure.libraries) names.push_back(plain_name_of(library));
  for (const std::string& folder : folders) {
    for (const std::string& header : list_folder(folder)) {
      if (std::ranges::count(names, plain_name_of(header)) > 0) exposure.headers.insert(header);
    }
  }
}

Exposure exposure_of_provided(const PackagePlan& package, const ProvidedLibrary& library, const Machine& machine) {
  const std::vector<LinkItem> line = gnu_driver().parse_link_flags(library.link_flags);
  Strings files = values_of(line, LinkItem::Kind::file);
  for (const std::string& module : library.modules) append(files, module_files(module, machine));
  if (!library.cmake_folder.empty()) files.push_back(library.cmake_folder);
  Exposure exposure = exposure_of_library(package.published_name, files, machine);
  for (const std::string& name : values_of(line, LinkItem::Kind::library)) exposure.libraries.insert(name);
  exposure.modules.insert(library.modules.begin(), library.modules.end());
  for (const std::string& name : guess_names(package).all) exposure.packages.insert(to_lower(name));
  exposure.packages.insert(to_lower(library.cmake_package));
  return exposure;
}

}  // namespace

bool Exposure::shows_header(std::string_view name) const {
  return is_whole || headers.contains(split_once(name, '/').first);
}

// A module that the package declares stands for the CMake package of its name.
bool Exposure::shows_package(std::string_view name) const {
  const std::string lower = to_lower(name);
  return is_whole || packages.contains(lower) || packages.contains("lib" + lower);
}

bool Exposure::shows_files_of(const Exposure& other) const {
  return other.headers.size() + other.libraries.size() + other.modules.size() > 0 &&
         std::ranges::includes(headers, other.headers) && std::ranges::includes(libraries, other.libraries) &&
         std::ranges::includes(modules, other.modules);
}

void Exposure::add(const Exposure& other) {
  is_whole = is_whole || other.is_whole;
  for (Names Exposure::* names : {&Exposure::headers, &Exposure::libraries, &Exposure::modules, &Exposure::packages})
    (this->*names).insert((other.*names).begin(), (other.*names).end());
  search_results.insert(other.search_results.begin(), other.search_results.end());
}

Exposure exposure_of_library(const std::string& name, const Strings& files, const Machine& machine) {
  const Strings header_folders = default_header_folders(machine);
  const Strings installed = machine.probe().installed_with(files).paths;
  Strings all = files;
  std::ranges::copy_if(installed, std::back_inserter(all), [&](const fs::path& file) {
    return !is_library(file) || is_among(machine.folders_of(Lookup::library), file.parent_path());
  });
  Exposure exposure;
  for (const fs::path file : all) {
    if (is_found_by_name(file)) exposure.libraries.insert(name_of_library(file));
    if (file.extension() == ".pc" && is_among(machine.folders_of(Lookup::module), file.parent_path()))
      exposure.modules.insert(file.stem());
    add_header(file, header_folders, exposure);
  }
  for (const fs::path file : files) {
    if (file.extension() == ".pc") add_libraries_of_module(file, exposure);
  }
  if (installed.empty()) add_headers_named_like(name, header_folders, exposure);
  return exposure;
}

Strings module_files(const std::string& module, const Machine& machine) {
  Strings names{module};
  Strings files;
  for (std::size_t i = 0; i < names.size(); ++i) {
    const Strings found = machine.matches(Lookup::module, names[i] + ".pc");
    if (found.empty()) continue;
    files.push_back(found.front());
    add_unique(names, PkgConfigFile(read_file(found.front()).value_or("")).required_modules());
  }
  return files;
}

Exposure declared_exposure(const PackagePlan& package, const Machine& machine) {
  if (const ProvidedLibrary* library = package.provided()) return exposure_of_provided(package, *library, machine);
  Exposure exposure;
  for (const Need& need : libraries_in_system(package)) {
    if (need.kind != "pkgConfig") return {.is_whole = true};
    exposure.add(exposure_of_library(need.name, module_files(need.name, machine), machine));
    exposure.modules.insert(need.name);
    exposure.packages.insert(to_lower(need.name));
  }
  return exposure;
}

bool declares_libraries(const PackagePlan& package) { return !libraries_in_system(package).empty(); }

Exposure exposure_in(const Record& record, const Machine& machine) {
  using enum Lookup;
  Exposure exposure;
  for (const auto& [lookup, states] : record.lookups()) {
    for (const auto& [name, state] : states) {
      if (state.empty()) continue;
      if (lookup == module) exposure.modules.insert(fs::path(name).stem());
      if (lookup == library_of_machine && is_found_by_name(name) && machine.is_hidden(library, name))
        exposure.libraries.insert(name_of_library(name));
      if ((lookup == c_header_of_machine && machine.is_hidden(c_header, name)) ||
          (lookup == cxx_header_of_machine && machine.is_hidden(cxx_header, name)))
        exposure.headers.emplace(split_once(name, '/').first);
    }
  }
  return exposure;
}

}  // namespace stax

#include "compile/result.h"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/json.h"
#include "base/temporary.h"
#include "base/text.h"
#include "inspect/package_names.h"
#include "run/environment.h"

namespace stax {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Visibility, self, consumers)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(CompileItem, kind, value, arguments, languages, expression)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(LinkItem, kind, value, package, arguments, visibility, feature, role, languages,
                                   expression)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Component, name, aliases, link_names, exported, location, dll, objects,
                                   link_languages, compile, link, cmake_properties, cxx_modules, private_compile)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Program, name, file, aliases)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(PkgConfigModule, name, version, file, components)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(BuildResult, components, default_components, programs, modules, version, cxx_runtime,
                                   warnings, undeclared, missed, is_shareable, interface_hash, implementation)

namespace {

constexpr const char* kResultFile = "stax-result.json";

Error damaged_result(std::string_view problem) {
  return {ErrorKind::integrity, std::string(problem), "run `stax cache verify`"};
}

// Those of the machine and of dependencies are left out.
template <typename Item>
void add_own_paths(const std::vector<Item>& items, Strings& paths) {
  for (const Item& item : items) {
    if (item.is_path() && !is_absolute_path(item.value) && !item.value.starts_with(kRootPlaceholder))
      paths.push_back(item.value);
  }
}

void check_names_and_paths(const BuildResult& result, const fs::path& folder) {
  Strings names;
  Strings paths;
  for (const Component& component : result.components) {
    names.push_back(component.name);
    for (const Strings& more : {Strings{component.location, component.dll}, component.objects, component.cxx_modules})
      append(paths, more);
    add_own_paths(component.compile, paths);
    add_own_paths(component.link, paths);
  }
  for (const Program& program : result.programs) {
    names.push_back(program.name);
    paths.push_back(program.file);
  }
  for (const PkgConfigModule& module : result.modules) {
    names.push_back(module.name);
    paths.push_back(module.file);
  }
  for (const std::string& name : names) {
    if (!is_word(name, "_.+-")) throw damaged_result(fmt::format("'{}' is not a name", name));
  }
  for (const std::string& path : paths) {
    if (!stays_inside(path) || !fs::exists(folder / path)) throw damaged_result(fmt::format("it lacks '{}'", path));
  }
}

template <typename Move>
void move_paths_of_machine(BuildResult& result, const Move& move) {
  for (Component& component : result.components) {
    for (CompileItem& item : component.compile) {
      if (item.kind == CompileItem::Kind::include_folder) item.value = move(item.value);
    }
    for (LinkItem& item : component.link) {
      if (item.is_path() || item.kind == LinkItem::Kind::run_path) item.value = move(item.value);
    }
  }
}

template <typename Item>
void place_items(std::vector<Item>& items, const fs::path& root, const fs::path& store_folder) {
  const auto place = [&](std::string& text) {
    if (text.find(kRootPlaceholder) == std::string::npos) return;
    text = replace_all(replace_all(text, fmt::format("{}/..", kRootPlaceholder), store_folder.string()),
                       kRootPlaceholder, root.string());
  };
  for (Item& item : items) {
    place(item.value);
    place(item.expression);
    std::ranges::for_each(item.arguments, place);
  }
}

std::string name_in_project(const std::string& stable_name, PrebuiltPackages dependencies, const fs::path& root) {
  const auto found = std::ranges::find(dependencies, stable_name, &PrebuiltPackage::stable_name);
  if (found == dependencies.end())
    throw damaged_result(fmt::format("{} links a package that it does not depend on", root.string()));
  return (*found)->plan->name;
}

// A program that is named like the package keeps that name only if there is no library to have it.
void add_default(const Strings& defaults, const PackagePlan& package, PackageContents& contents) {
  const auto program = std::ranges::find(contents.programs, package.name, &Program::name);
  const bool has_program = program != contents.programs.end();
  if (package.has_tool(package.name) || (has_program && defaults.empty())) return;
  if (has_program) program->name += "-program";
  add_default_component(package, defaults, contents.components);
}

}  // namespace

std::string result_text(BuildResult result, const Places& places) {
  move_paths_of_machine(result, [&](const std::string& path) { return places.portable(path); });
  return compact_json(result);
}

void write_result_files(const fs::path& folder, const KeyInputs& inputs, const Record& record,
                        const BuildResult& result, const Places& places) {
  for (const char* name : {kInputsFile, kRecordFile, kResultFile}) remove_tree(folder / name);
  update_files({{folder / kInputsFile, inputs.text()},
                {folder / kRecordFile, record.text()},
                {folder / kResultFile, result_text(result, places)}});
}

BuildResult read_result(const fs::path& folder, const Digest& key, const Places& places) try {
  if (Digest::of(read_file(folder / kInputsFile).value_or("")) != key)
    throw damaged_result("it was made from other inputs");
  BuildResult result = Json::parse(read_file(folder / kResultFile, 16 * kMaxMetadataBytes).value_or(""));
  move_paths_of_machine(result, [&](const std::string& path) { return places.local(path); });
  check_names_and_paths(result, folder);
  return result;
} catch (const Json::exception&) {
  throw damaged_result(fmt::format("its {} is not as stax wrote it", kResultFile));
}

Record record_of_result(const fs::path& folder) {
  const std::string text = read_file(folder / kRecordFile, 16 * kMaxMetadataBytes).value_or("");
  if (!contains(folder.filename().native(), Record::id_of(text))) throw damaged_result("its record has changed");
  return Record(text);
}

fs::path result_folder(const Store& store, const Digest& key, const std::string& record_id) {
  return store.packages_folder() / fmt::format("{}-{}{}", key.hex(), record_id, kCompiledMark);
}

std::vector<fs::path> results_of(const Store& store, const Digest& key) {
  const std::string start = key.hex() + '-';
  std::multimap<fs::file_time_type, fs::path> by_age;
  for (const std::string& name : list_folder(store.packages_folder())) {
    if (!name.starts_with(start) || !name.ends_with(kCompiledMark)) continue;
    std::error_code gone;
    by_age.emplace(fs::last_write_time(store.packages_folder() / name / kRecordFile, gone),
                   store.packages_folder() / name);
  }
  std::vector<fs::path> folders;
  for (const auto& [time, folder] : by_age) folders.push_back(folder);
  return folders;
}

std::vector<KeyInputs> stored_inputs(const Store& store, const std::string& package) {
  std::vector<KeyInputs> all;
  for (const std::string& name : list_folder(store.packages_folder())) {
    if (name.find(kCompiledMark) == std::string::npos) continue;
    KeyInputs inputs(read_file(store.packages_folder() / name / kInputsFile).value_or(""));
    if (inputs.value_of(kPackageInput) == package) all.push_back(std::move(inputs));
  }
  return all;
}

std::vector<Component> placed_components(const BuildResult& result, const PackagePlan& package, const fs::path& root,
                                         const fs::path& store_folder, PrebuiltPackages dependencies) {
  std::vector<Component> components = result.components;
  for (Component& component : components) {
    place_items(component.compile, root, store_folder);
    place_items(component.private_compile, root, store_folder);
    place_items(component.link, root, store_folder);
    for (LinkItem& item : component.link) {
      if (item.kind != LinkItem::Kind::component) continue;
      item.package = item.package.empty() ? package.name : name_in_project(item.package, dependencies, root);
      if (item.value.empty()) item.value = item.package;
    }
    const auto& described = package.description().targets;
    if (described && described->contains(component.name)) component.system = described->at(component.name).system;
  }
  return components;
}

PackageContents contents_of(const BuildResult& result, const PackagePlan& package, const PackageFiles& files,
                            const PackageContents& sources, PrebuiltPackages dependencies) {
  PackageContents contents{.configs = sources.kind == PackageContents::Kind::targets
                                          ? std::vector<CMakeConfig>()
                                          : find_cmake_configs(files, package.platform),
                           .project = {.version = result.version},
                           .is_compiled = true,
                           .programs = result.programs,
                           .modules = result.modules,
                           .cxx_runtime = result.cxx_runtime};
  contents.components = placed_components(result, package, files.root(), files.root().parent_path(), dependencies);
  // Of described targets, the project's name for the package may choose one.
  const bool is_described = sources.kind == PackageContents::Kind::targets;
  add_default(is_described ? package.default_targets() : result.default_components, package, contents);
  for (const PkgConfigModule& module : result.modules) contents.pkg_config_files.push_back(module.file);

  conclude_names(package, files, contents);
  add_unique(contents.names.all, sources.names.all);
  add_unique(contents.names.pkg_config_modules, sources.names.pkg_config_modules);
  for (const FindModule* module : sources.names.modules) {
    if (std::ranges::count(contents.names.modules, module) == 0) contents.names.modules.push_back(module);
  }
  add_module_aliases(package.name, contents);
  return contents;
}

}  // namespace stax

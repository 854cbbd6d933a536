#include "compile/entry.h"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/json.h"
#include "base/temporary.h"
#include "base/text.h"
#include "run/environment.h"
#include "inspect/package_names.h"

namespace stax {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Visibility, self, consumers)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Link, package, target, visibility, feature)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Target, name, includes, defines, library, bundled_libraries, standard, linker_flags,
                                   links, exported, aliases, link_names, c_options, cxx_options, link_options, features,
                                   interface_sources, needs_cxx_runtime)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Program, name, file, aliases)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(PkgConfigModule, name, version, file, targets)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(MachineUse, files, search_paths, processor)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(BuildResult, targets, default_targets, programs, modules, version, cxx_runtime,
                                   warnings, machine)

namespace {

constexpr const char* kResultFile = "stax-result.json";

Error damaged_entry(std::string_view problem) {
  return {ErrorKind::integrity, std::string(problem), "run `stax cache verify`"};
}

void check_names_and_paths(const BuildResult& result, const fs::path& folder) {
  Strings names;
  Strings paths;
  for (const Target& target : result.targets) {
    names.push_back(target.name);
    for (const Strings* more : {&target.includes, &target.bundled_libraries, &target.interface_sources})
      append(paths, *more);
    paths.push_back(target.library);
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
    if (!is_word(name, "_.+-")) throw damaged_entry(fmt::format("'{}' is not a name", name));
  }
  for (const std::string& path : paths) {
    if (!stays_inside(path) || !fs::exists(folder / path)) throw damaged_entry(fmt::format("it lacks '{}'", path));
  }
}

class ContentsWriter {
 public:
  ContentsWriter(const PackagePlan& package, const fs::path& root, PrebuiltPackages dependencies)
      : package_(package), root_(root), dependencies_(dependencies) {}

  [[nodiscard]] Target in_project(Target target) const {
    for (Strings* texts : {&target.defines, &target.c_options, &target.cxx_options, &target.link_options}) {
      const std::string root = texts == &target.defines ? root_.string() : shell_quoted(root_.string());
      for (std::string& text : *texts) text = replace_all(text, kRootPlaceholder, root);
    }
    for (Link& link : target.links) {
      link.package = link.package.empty() ? package_.name : name_of(link.package);
      if (link.target.empty()) link.target = link.package;
    }
    const auto& described = package_.description().targets;
    if (described && described->contains(target.name)) target.system = described->at(target.name).system;
    return target;
  }

 private:
  [[nodiscard]] std::string name_of(const std::string& key) const {
    const auto found =
        std::ranges::find(dependencies_, key, [](const PrebuiltPackage* other) { return other->key.hex(); });
    if (found == dependencies_.end())
      throw damaged_entry(fmt::format("{} links a package that it does not depend on", root_.string()));
    return (*found)->plan->name;
  }

  const PackagePlan& package_;
  const fs::path& root_;
  PrebuiltPackages dependencies_;
};

void add_default_target(const Strings& defaults, const PackagePlan& package, PackageContents& contents) {
  const auto program = std::ranges::find(contents.programs, package.name, &Program::name);
  const bool is_a_tool = package.has_tool(package.name) || (program != contents.programs.end() && defaults.empty());
  if (is_a_tool) return;
  if (program != contents.programs.end()) program->name += "-program";
  if (std::ranges::count(contents.targets, package.name, &Target::name) > 0) return;
  Target& forwarder = contents.targets.emplace_back(Target{.name = package.name});
  for (const std::string& name : defaults) forwarder.links.push_back({.package = package.name, .target = name});
}

}  // namespace

void write_entry_files(const fs::path& folder, const KeyInputs& inputs, const BuildResult& result) {
  for (const char* name : {kInputsFile, kResultFile}) remove_tree(folder / name);
  update_files({{folder / kInputsFile, inputs.text()}, {folder / kResultFile, compact_json(result)}});
}

BuildResult read_entry(const fs::path& folder, const Digest& key) try {
  if (Digest::of(read_file(folder / kInputsFile).value_or("")) != key)
    throw damaged_entry("it was made from other inputs");
  BuildResult result = Json::parse(read_file(folder / kResultFile, 16 * kMaxMetadataBytes).value_or(""));
  check_names_and_paths(result, folder);
  return result;
} catch (const Json::exception&) {
  throw damaged_entry(fmt::format("its {} is not as stax wrote it", kResultFile));
}

fs::path entry_folder(const Store& store, const Digest& key, const MachineUse& machine) {
  const std::string variant = machine.empty() ? "" : '-' + Digest::of(compact_json(machine)).hex().substr(0, 16);
  return store.packages_folder() / fmt::format("{}{}{}", key.hex(), kCompiledMark, variant);
}

std::vector<fs::path> entries_with_machine_use(const Store& store, const Digest& key) {
  const std::string start = entry_folder(store, key).filename().string() + '-';
  std::vector<fs::path> folders;
  for (const std::string& name : list_folder(store.packages_folder())) {
    if (name.starts_with(start)) folders.push_back(store.packages_folder() / name);
  }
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

PackageContents contents_of(const BuildResult& result, const PackagePlan& package, const PackageFiles& entry,
                            const PackageContents& sources, PrebuiltPackages dependencies) {
  PackageContents contents{.configs = sources.kind == PackageContents::Kind::targets
                                          ? std::vector<CMakeConfig>()
                                          : find_cmake_configs(entry, package.platform),
                           .project = {.version = result.version},
                           .is_compiled = true,
                           .programs = result.programs,
                           .modules = result.modules,
                           .cxx_runtime = result.cxx_runtime};
  const ContentsWriter writer(package, entry.root(), dependencies);
  for (const Target& target : result.targets) contents.targets.push_back(writer.in_project(target));
  // Of described targets, the project's name for the package may choose one.
  const bool is_described = sources.kind == PackageContents::Kind::targets;
  add_default_target(is_described ? package.default_targets() : result.default_targets, package, contents);
  for (const PkgConfigModule& module : result.modules) contents.pkg_config_files.push_back(module.file);

  conclude_names(package, entry, contents);
  add_unique(contents.names.all, sources.names.all);
  add_unique(contents.names.pkg_config_modules, sources.names.pkg_config_modules);
  for (const FindModule* module : sources.names.modules) {
    if (std::ranges::count(contents.names.modules, module) == 0) contents.names.modules.push_back(module);
  }
  return contents;
}

}  // namespace stax

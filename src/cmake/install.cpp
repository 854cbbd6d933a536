#include "cmake/install.h"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/json.h"
#include "base/process.h"
#include "base/text.h"
#include "cmake/script.h"
#include "compile/package_build.h"
#include "inspect/licence_files.h"

namespace stax {

constexpr const char* kPlacesFile = "places.json";

struct PackagePlace {
  std::string name;
  std::string sources;
  std::string subdir;
  bool is_compiled = false;  // then `sources` is its result
  Strings folders;           // that its files lie in, or are built in
  Strings dependencies;
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(PackagePlace, name, sources, subdir, is_compiled, folders, dependencies)

namespace {

struct DynamicSection {
  Strings needed;
  std::vector<fs::path> run_path;
};

LicenceFiles licences_of(const PackagePlace& package) {
  if (package.is_compiled) {
    const fs::path folder = fs::path(package.sources) / kLicencesFolder;
    return {folder, fs::is_directory(folder) ? list_tree(folder) : Strings{}};
  }
  fs::path tree = package.sources;
  for (const fs::path& part : fs::path(package.subdir)) {
    if (part != ".") tree = tree.parent_path();
  }
  return find_licence_files(package.sources, tree);
}

class Installer {
 public:
  Installer(const Environment& environment, Reporter& reporter) : environment_(environment), reporter_(reporter) {}

  // Its fields are parted by tabs.
  void read(std::string_view line) {
    const auto pieces = split(line, '\t');
    Strings fields(pieces.begin(), pieces.end());
    fields.resize(4);
    const std::string& kind = fields[0];
    if (kind == "objdump") objdump_ = fields[1];
    if (kind == "call") read_places(fs::path(fields[1]) / kPlacesFile);
    if (kind == "file") add_linked(owner_of(fields[1]), fields[1]);
    if (kind == "built") add_built(owner_of(fields[2], /*only_built=*/true), fields[3]);
    if (kind == "imported") add_imported(fields[1], fields[2], fields[3]);
  }

  std::string script() && {
    // It grows meanwhile.
    for (std::size_t next = 0; next < binaries_.size() && !objdump_.empty();)
      add_libraries_of(fs::path(binaries_[next++]));
    for (const auto& [name, file] : libraries_) {
      script_.command("set", {"_stax_name", name});
      script_.command("set", {"_stax_file", file});
      script_.code("_stax_install_library()");
    }
    for (std::size_t next = 0; next < linked_.size();) add_licences_of(*linked_[next++]);
    return script_.str();
  }

 private:
  void read_places(const fs::path& file) {
    for (PackagePlace place : parse_json(read_file(file).value_or(""), file.string()))
      places_.try_emplace(std::string(place.name), std::move(place));
  }

  // The innermost counts. A local package may hold the project, and so its build folder.
  [[nodiscard]] const PackagePlace* owner_of(const fs::path& path, bool only_built = false) const {
    const PackagePlace* owner = nullptr;
    std::size_t depth = 0;
    for (const auto& [name, place] : places_) {
      for (const std::string& folder : place.folders) {
        if (folder.size() <= depth || !lies_in(path.lexically_normal(), folder) ||
            (only_built && folder == place.sources))
          continue;
        owner = &place;
        depth = folder.size();
      }
    }
    return owner;
  }

  void add_linked(const PackagePlace* package, const fs::path& file = {}) {
    if (package == nullptr) return;
    if (std::ranges::count(linked_, package) == 0) linked_.push_back(package);
    if (!file.empty()) library_folders_.emplace_back(file.parent_path(), package);
  }

  void add_built(const PackagePlace* package, const std::string& file) {
    add_linked(package, file);
    if (std::error_code missing; package == nullptr && !file.empty() && fs::exists(file, missing)) {
      binaries_.push_back(file);
      own_files_.insert(fs::canonical(file));
    }
  }

  void add_imported(const std::string& name, const std::string& includes, const std::string& file) {
    if (const auto named = places_.find(name.substr(0, name.find("::")));
        named != places_.end() && name != named->first)
      add_linked(&named->second);
    add_linked(owner_of(file), file);
    for (const std::string_view folder : split(includes, ';')) add_linked(owner_of(folder));
  }

  [[nodiscard]] DynamicSection dynamic_section_of(const fs::path& binary) const {
    const CommandResult result = run_command({.arguments = {objdump_, "-p", binary}}, environment_);
    if (result.status != 0) {
      throw Error(ErrorKind::local_io, fmt::format("cannot read {}: {}", binary.string(), trim(result.errors)),
                  "set CMAKE_OBJDUMP to the objdump of your toolchain");
    }
    DynamicSection section;
    for (const std::string_view line : split(result.output, '\n')) {
      const auto [tag, value] = split_once(trim(line), ' ');
      if (tag == "NEEDED") section.needed.emplace_back(trim(value));
      if (tag != "RPATH" && tag != "RUNPATH") continue;
      for (const std::string_view folder : split(trim(value), ':')) {
        const std::string origin = binary.parent_path();
        section.run_path.emplace_back(replace_all(replace_all(folder, "${ORIGIN}", origin), "$ORIGIN", origin));
      }
    }
    return section;
  }

  void add_libraries_of(const fs::path& binary) {
    const DynamicSection section = dynamic_section_of(binary);
    // The run path has the libraries of this very configuration.
    std::vector<std::pair<fs::path, const PackagePlace*>> folders;
    for (const fs::path& folder : section.run_path) {
      if (const PackagePlace* owner = owner_of(folder)) folders.emplace_back(folder, owner);
    }
    folders.insert(folders.end(), library_folders_.begin(), library_folders_.end());
    for (const std::string& name : section.needed) {
      if (name.find('/') != std::string::npos && owner_of(name) != nullptr) {
        throw Error(ErrorKind::unusable,
                    fmt::format("{} loads {} by its path, so it cannot be moved", binary.string(), name),
                    "that library needs a SONAME");
      }
      const auto found = std::ranges::find_if(folders, [&](const auto& one) { return fs::exists(one.first / name); });
      if (found == folders.end() || name.find('/') != std::string::npos) continue;
      const fs::path file = fs::canonical(found->first / name);
      if (own_files_.contains(file) || !libraries_.emplace(name, file).second) continue;
      add_linked(found->second, file);
      binaries_.push_back(file);
    }
  }

  void add_licences_of(const PackagePlace& package) {
    for (const std::string& name : package.dependencies) {
      if (const auto found = places_.find(name); found != places_.end()) add_linked(&found->second);
    }
    const auto [folder, files] = licences_of(package);
    if (files.empty()) reporter_.warning(fmt::format("{} has no licence file that stax could find", package.name));
    for (const std::string& file : files) {
      script_.command("set", {"_stax_name", fs::path(package.name) / file});
      script_.command("set", {"_stax_file", fs::canonical(folder / file)});
      script_.code("_stax_install_licence()");
    }
  }

  const Environment& environment_;
  Reporter& reporter_;
  std::string objdump_;  // empty where binaries are not ELF
  std::map<std::string, PackagePlace> places_;
  std::vector<const PackagePlace*> linked_;
  std::vector<std::pair<fs::path, const PackagePlace*>> library_folders_;
  Strings binaries_;
  std::set<fs::path> own_files_;
  std::map<std::string, fs::path> libraries_;  // by the name that they are loaded by
  CMakeScript script_;
};

}  // namespace

void write_package_places(const CMakeCall& call, GeneratedFiles& files) {
  std::vector<PackagePlace> places;
  for (const CMakePackage& package : call.packages) {
    const PackagePlan& plan = *package.plan;
    if (!plan.for_target || package.added_earlier) continue;
    PackagePlace place{.name = plan.name,
                       .sources = package.files.root(),
                       .subdir = plan.overlay.subdir,
                       .is_compiled = package.to_run != nullptr,
                       .dependencies = package.compiled_against};
    for (const fs::path& folder : {package.files.root(), package.root, package.work_folder, package.binary_folder}) {
      if (!folder.empty()) add_unique(place.folders, {folder});
    }
    for (const PrebuiltPackage* build : package.builds) add_unique(place.folders, {build->root});
    for (const Dependency& dependency : plan.dependencies) {
      if (!dependency.tool && !dependency.visibility.sealed()) place.dependencies.push_back(dependency.name);
    }
    places.push_back(std::move(place));
  }
  files[call.folder / kPlacesFile] = compact_json(places);
}

std::string install_script(const fs::path& report, const Environment& environment, Reporter& reporter) {
  const auto text = read_file(report);
  if (!text) throw Error(ErrorKind::local_io, report.string() + " is missing", "configure the project again");
  Installer installer(environment, reporter);
  for (const std::string_view line : split(*text, '\n')) installer.read(line);
  return std::move(installer).script();
}

}  // namespace stax

#include "cmake/shipment.h"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <set>

#include "base/json.h"
#include "base/text.h"
#include "toolchain/binary_format.h"

namespace stax {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(PackagePlace, name, sources, subdir, is_compiled, folders, dependencies)

namespace {

constexpr const char* kPlacesFile = "places.json";

// Empty if there is none. Windows ignores the letter case.
fs::path library_in(const fs::path& folder, const std::string& name, const BinaryFormat& format) {
  if (fs::exists(folder / name)) return folder / name;
  for (const std::string& file : format.has_run_paths() ? Strings{} : list_folder(folder)) {
    if (to_lower(file) == to_lower(name)) return folder / file;
  }
  return {};
}

class ShipmentFinder {
 public:
  // Its fields are parted by tabs.
  void read(std::string_view line) {
    const auto pieces = split(line, '\t');
    Strings fields(pieces.begin(), pieces.end());
    fields.resize(4);
    const std::string& kind = fields[0];
    if (kind == "compiler") compiler_folders_.push_back(fields[1]);
    if (kind == "call") read_places(fs::path(fields[1]) / kPlacesFile);
    if (kind == "file") add_linked(owner_of(fields[1]), fields[1]);
    if (kind == "built") add_built(owner_of(fields[2], /*only_built=*/true), fields[3]);
    if (kind == "imported") add_imported(fields[1], fields[2], fields[3]);
  }

  // Both lists grow meanwhile.
  Shipment finish() && {
    for (std::size_t next = 0; next < binaries_.size();) add_libraries_of(fs::path(binaries_[next++]));
    for (std::size_t next = 0; next < linked_.size();) {
      const PackagePlace& package = *linked_[next++];
      shipment_.packages.push_back(package);
      for (const std::string& name : package.dependencies) add_linked(place_of(name));
    }
    return std::move(shipment_);
  }

 private:
  void read_places(const fs::path& file) {
    for (PackagePlace place : parse_json(read_file(file).value_or(""), file.string()))
      places_.try_emplace(std::string(place.name), std::move(place));
  }

  [[nodiscard]] const PackagePlace* place_of(const std::string& name) const {
    const auto found = places_.find(name);
    return found == places_.end() ? nullptr : &found->second;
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
    if (!file.empty()) add_unique(library_folders_, {file.parent_path()});
  }

  void add_built(const PackagePlace* package, const fs::path& file) {
    add_linked(package, file);
    if (std::error_code missing; package != nullptr || file.empty() || !fs::exists(file, missing)) return;
    binaries_.push_back(file);
    own_files_.insert(fs::canonical(file));
    if (is_shared_library(file)) shipment_.own_libraries.emplace(file.filename(), file);
  }

  void add_imported(const std::string& name, const std::string& includes, const std::string& file) {
    if (has_namespace(name)) add_linked(place_of(name.substr(0, name.find("::"))));
    add_linked(owner_of(file), file);
    for (const std::string_view folder : split(includes, ';')) add_linked(owner_of(folder));
  }

  // The run path has the libraries of this very configuration. A DLL has its neighbours in place of one.
  [[nodiscard]] Strings search_path(const fs::path& binary, const BinaryFormat& format, Strings folders) const {
    if (!format.has_run_paths()) folders = {binary.parent_path()};
    std::erase_if(folders, [&](const std::string& folder) { return owner_of(folder) == nullptr; });
    append(folders, library_folders_);
    if (format.has_run_paths()) return folders;
    for (const fs::path folder : library_folders_) add_unique(folders, {folder.parent_path() / "bin"});
    for (const auto& [name, place] : places_) add_unique(folders, {fs::path(place.sources) / "bin"});
    append(folders, compiler_folders_);
    return folders;
  }

  void add_libraries_of(const fs::path& binary) {
    const BinaryFormat* format = format_by_contents(binary);
    if (format == nullptr) return;
    const DynamicSection section = format->dynamic_section(binary);
    const Strings folders = search_path(binary, *format, section.run_path);
    for (const std::string& name : section.needed) {
      if (contains(name, "/") && owner_of(name) != nullptr) {
        throw Error(ErrorKind::unusable,
                    fmt::format("{} loads {} by its path, so it cannot be moved", binary.string(), name),
                    "that library needs a SONAME, or on macOS an install name that starts with @rpath");
      }
      if (contains(name, "/") || (!format->has_run_paths() && shipment_.own_libraries.contains(name))) continue;
      for (const std::string& folder : folders) {
        const fs::path found = library_in(folder, name, *format);
        if (found.empty()) continue;
        add_library(found);
        break;
      }
    }
  }

  void add_library(const fs::path& found) {
    const fs::path file = fs::canonical(found);
    if (own_files_.contains(file) || !shipment_.libraries.emplace(found.filename(), file).second) return;
    add_linked(owner_of(found), file);
    binaries_.push_back(file);
  }

  std::map<std::string, PackagePlace> places_;
  std::vector<const PackagePlace*> linked_;
  Strings library_folders_;
  Strings compiler_folders_;
  Strings binaries_;
  std::set<fs::path> own_files_;
  Shipment shipment_;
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

Shipment shipment_for(const fs::path& report) {
  const auto text = read_file(report);
  if (!text) throw Error(ErrorKind::local_io, report.string() + " is missing", "configure the project again");
  ShipmentFinder finder;
  for (const std::string_view line : split(*text, '\n')) finder.read(line.substr(0, line.find('\r')));
  return std::move(finder).finish();
}

}  // namespace stax

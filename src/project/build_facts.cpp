#include "project/build_facts.h"

#include <algorithm>

#include "cache/entries.h"
#include "fetch/materialise.h"
#include "format/manifest_reader.h"
#include "project/system_needs.h"
#include "store/gc_roots.h"

namespace stax {
namespace {

using enum Fact::Kind;

std::vector<fs::path> folders_above(fs::path folder) {
  std::vector<fs::path> folders;
  while (folder.has_relative_path()) folders.push_back(folder = folder.parent_path());
  return folders;
}

bool may_be_in_workspace(const Project& project) {
  return !project.workspace().manifest().workspace.empty() ||
         std::ranges::any_of(folders_above(project.folder()),
                             [](const fs::path& folder) { return manifest_in(folder).has_value(); });
}

bool depends_on_local_files(const PackagePlan& package) {
  return !package.folder.empty() && !(package.overlay.patches.empty() && package.overlay.subdir.empty());
}

class FactFinder {
 public:
  FactFinder(const Project& project, const Build& build) : store_(project.store()) {
    add(link, project.manifest().file);
    add(content, project.lock_file());
    for (const fs::path& folder : folders_above(project.folder())) add_manifest_files(presence, folder);
    add_package(project.root());
    for (const Node& node : build.resolution.graph.nodes) add_package(*node.package);
    for (const auto& [key, entry] : build.resolution.graph.lock.packages) {
      if (entry.digest && !is_path(key)) add_metadata(*entry.digest);
    }
    for (const PackagePlan& package : build.packages) add_files(package);
    add_install_folder(project.folder() / ".stax", build);
  }

  Facts facts;

 private:
  bool add(Fact::Kind kind, const fs::path& path) { return facts.insert({kind, path.string()}).second; }
  bool add_blob(const Digest& digest) { return add(stamp, store_.section(Section::blobs) / digest.hex()); }

  void add_manifest_files(Fact::Kind kind, const fs::path& folder) {
    for (const char* name : kManifestNames) add(kind, folder / name);
  }

  void add_package(const Package& package) {
    if (package.is_local()) {
      add(presence, package.folder / "");  // the slash asks for a folder
      add_manifest_files(content, package.folder);
      add_paths_declared_by(package);
    } else if (package.commit.empty()) {
      add_metadata(*package.digest);
    } else {
      add(stamp, store_.packages_folder() / digest_of_commit(package.commit).hex());
    }
  }

  void add_paths_declared_by(const Package& package) {
    const auto add_source = [&](const Source& source) {
      if (const auto* local = std::get_if<LocalPath>(&source)) add(real_path, package.folder / local->path);
    };
    const Manifest& manifest = package.manifest();
    for (const Override& rule : manifest.overrides) add_source(rule.replacement);
    for (const Entry& entry : manifest.entries) {
      add_source(entry.source);
      for (const Patch& patch : entry.overlay.patches) add(content, patch.file);
    }
  }

  void add_metadata(const Digest& digest) {
    const auto manifest = add_blob(digest) ? stored_manifest(store_, digest.hex()) : std::nullopt;
    if (!manifest) return;
    if (is_index(manifest->media_type)) {
      for (const Descriptor& entry : parse_index(*manifest).manifests) add_metadata(entry.digest);
      return;
    }
    const Image image = parse_image(*manifest);
    if (!image.config.data) add_blob(image.config.digest);
    for (const Descriptor& layer : image.layers) {
      if (layer.media_type == media_type::kStaxDependencies && !layer.data) add_blob(layer.digest);
    }
  }

  void add_files(const PackagePlan& package) {
    if (package.is_used_in_place()) return;
    const fs::path tree = tree_of(package, store_);
    if (package.content) add(stamp, store_.folder_of(*package.content));
    add(stamp, tree);
    add(stamp, package.root_within(tree));
    add(presence, store_.section(Section::labels) / tree.filename());
  }

  void add_install_folder(const fs::path& folder, const Build& build) {
    add(real_path, folder / "packages");
    add(content, record_file_in(folder));
    add(content, root_file(store_, folder));
    for (const Installable& package : installables_of(build)) add(link, folder / "packages" / package.name);
  }

  const Store& store_;
};

}  // namespace

std::optional<Facts> facts_behind(const Project& project, const Build& build) {
  if (may_be_in_workspace(project) || !needs_of(project, build.packages).empty() ||
      std::ranges::any_of(build.packages, depends_on_local_files)) {
    return std::nullopt;
  }
  return FactFinder(project, build).facts;
}

}  // namespace stax

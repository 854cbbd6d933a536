#include "fetch/materialise.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/inputs.h"
#include "base/progress_stream.h"
#include "base/text.h"
#include "base/worker_pool.h"
#include "fetch/derived_copy.h"
#include "fetch/git_files.h"
#include "fetch/layer_downloads.h"
#include "fetch/request_limit.h"
#include "model/layers.h"
#include "store/gc_roots.h"
#include "store/patching.h"
#include "store/size_limit.h"
#include "store/tree_hash.h"
#include "store/unpacker.h"

namespace stax {
namespace {

// Runs `step`, and tells in its errors which package they are about.
template <typename Step>
auto on_behalf_of(const PackagePlan& package, const Step& step) {
  try {
    return step();
  } catch (const Error& error) {
    throw error.within("declared at " + package.declared_at);
  }
}

struct Download {
  const PackagePlan* package;
  const RegistryContent* from;
};

void fetch(const Download& download, LayerDownloads& layers, const FetchContext& context) {
  const RegistryContent& from = *download.from;
  context.store.add(from.content, [&](const Descriptor& layer) {
    return std::make_unique<ProgressStream>(layers.open(from.repository, layer), download.package->name, layer.size,
                                            context.reporter);
  });
  for (const Descriptor& layer : from.content.layers) context.store.note_seen_in(layer.digest, from.repository);
  context.reporter.status("fetched " + download.package->reference());
}

// So that it has a root, as every package does.
void add_empty_folder(const PackagePlan& package, const Store& store) {
  const fs::path folder = store.packages_folder() / package.digest.hex();
  if (!fs::is_directory(folder)) store.add_folder(folder, [](const fs::path&) {});
}

void fetch_missing(std::span<const PackagePlan> packages, const FetchContext& context) {
  std::vector<Download> missing;
  for (const PackagePlan& package : packages) {
    on_behalf_of(package, [&] {
      match(
          package.files,
          [&](const RegistryContent& from) {
            if (context.store.has(from.content)) return;
            check_download_size(from.content.layers);
            missing.push_back({&package, &from});
          },
          [&](const GitSource& git) { fetch_git_files(git, package.overlay.submodules, context.git, context.store); },
          [&](const ArchiveSource& archive) { context.archives.fetch(archive); }, [](const LocalFolder&) {},
          [&](const ProvidedLibrary&) { add_empty_folder(package, context.store); });
    });
  }
  // The largest takes longest, so it starts first.
  std::ranges::stable_sort(missing, std::greater{},
                           [](const Download& download) { return download_size(download.from->content.layers); });

  LayerDownloads layers(context.registry, context.store, requests_at_once(context.jobs));
  for (const Download& download : missing) layers.expect(download.from->repository, download.from->content);
  parallel_for(missing.size(), context.jobs,
               [&](std::size_t i) { on_behalf_of(*missing[i].package, [&] { fetch(missing[i], layers, context); }); });
}

fs::path original_of(const PackagePlan& package, const Store& store) {
  return match<fs::path>(
      package.files, [&](const RegistryContent& from) { return store.folder_of(from.content); },
      [&](const GitSource& git) { return folder_of_git_files(git, package.overlay.submodules, store); },
      [&](const ArchiveSource&) { return store.folder_of_archive(package.digest); },
      [&](const ProvidedLibrary&) { return store.packages_folder() / package.digest.hex(); },
      [](const LocalFolder& folder) { return folder.path; });
}

Digest identity_of(const PackagePlan& package, const Inputs& inputs) {
  return match<Digest>(
      package.files, [](const RegistryContent& from) { return from.content.manifest; },
      [](const GitSource& git) { return digest_of_commit(git.commit); },
      [&](const ArchiveSource&) { return package.digest; }, [&](const ProvidedLibrary&) { return package.digest; },
      [&](const LocalFolder& folder) { return hash_tree(folder.path, {".git", ".stax"}, inputs); });
}

PatchedTree patched(const PackagePlan& package, const Store& store, const Inputs& inputs = {}) {
  return {.original = original_of(package, store),
          .identity = identity_of(package, inputs),
          .variant = (package.overlay.extract ? "extracted" : "") + submodules_mark(package.overlay.submodules),
          .subdir = package.overlay.subdir,
          .patches = package.overlay.patches};
}

void require_subdir(const PackagePlan& package, const fs::path& tree, const Inputs& inputs) {
  const std::string& subdir = package.overlay.subdir;
  if (subdir.empty() || (inputs.leads_inside(tree / subdir, inputs.real_path(tree)) && inputs.is_folder(tree / subdir)))
    return;
  throw Error(ErrorKind::unusable, fmt::format("{} has no folder '{}' of its own", package.key, subdir),
              fmt::format("correct `subdir`; the package's root holds: {}", join(list_folder(tree), ", ")));
}

// On every run, since the store may have had the files for long.
void warn_of_missing_files(const PackagePlan& package, const FetchContext& context) {
  const auto warn = [&](const std::string& what, std::string_view next_step) {
    context.reporter.warning(fmt::format("{}\n  declared at {}\n  fix: {}", what, package.declared_at, next_step));
  };
  bool can_extract = false;
  match(
      package.files,
      [&](const RegistryContent& from) { can_extract = std::ranges::any_of(from.content.layers, is_file_layer); },
      [&](const GitSource&) {
        if (package.overlay.submodules) return;
        const Strings needed =
            submodules_needed(original_of(package, context.store), package.published_name, package.overlay.subdir);
        if (needed.empty()) return;
        warn(fmt::format("{} has submodules, which are not fetched: {}", package.name, join(needed, ", ")),
             "write `submodules: true` in its entry, or `submodules: false` to do without them");
      },
      [&](const ArchiveSource&) { can_extract = true; }, [](const LocalFolder&) {}, [](const ProvidedLibrary&) {});
  if (package.overlay.extract && !can_extract) {
    warn(fmt::format("`extract` does nothing for {}: it is a folder, and archives inside one stay as they are",
                     package.name),
         "publish the unpacked files, or declare the archive with `url`");
  }
}

// Returns the folder with the patches, so that a patched local package is hashed only once.
fs::path apply_overlay(const PackagePlan& package, const FetchContext& context) {
  fs::path original = original_of(package, context.store);
  require_subdir(package, original, context.inputs);
  if (package.overlay.patches.empty()) return original;
  const PatchedTree patching = patched(package, context.store, context.inputs);
  patching.add_to(context.store, context.environment);
  fs::path tree = patching.folder_in(context.store);
  require_subdir(package, tree, context.inputs);  // a patch may have put a link in its place
  return tree;
}

void label(const PackagePlan& package, const fs::path& overlaid, const fs::path& tree, const Store& store) {
  if (package.is_used_in_place()) return;
  const Label label{.name = package.name,
                    .origin = package.origin,
                    .version = package.version,
                    .key = package.key,
                    .digest = package.digest.str()};
  if (!package.is_local()) add_label(store, original_of(package, store).filename(), label);
  if (!package.overlay.patches.empty()) add_label(store, overlaid.filename(), label);
  if (tree != overlaid) add_label(store, tree.filename(), label);
}

}  // namespace

DerivedCopy derived_copy_of(const PackagePlan& package, const Store& store) {
  const bool is_patched = !package.overlay.patches.empty();
  return find_derived_copy(package, is_patched ? patched(package, store).folder_in(store) : original_of(package, store),
                           store);
}

fs::path tree_of(const PackagePlan& package, const Store& store) { return derived_copy_of(package, store).folder; }

fs::path root_of(const PackagePlan& package, const Store& store) {
  return package.root_within(tree_of(package, store));
}

std::vector<fs::path> materialise(std::span<const PackagePlan> packages, const FetchContext& context) {
  const StoreLease lease(context.store);
  fetch_missing(packages, context);
  std::vector<fs::path> roots;
  for (const PackagePlan& package : packages) {
    warn_of_missing_files(package, context);
    // Patches come first, because people make them from the files as they were committed.
    const fs::path overlaid = on_behalf_of(package, [&] { return apply_overlay(package, context); });
    const fs::path tree = on_behalf_of(package, [&] { return make_derived_copy(package, overlaid, context); });
    label(package, overlaid, tree, context.store);
    roots.push_back(package.root_within(tree));
  }
  return roots;
}

}  // namespace stax

#include "project/project.h"

#include <fmt/core.h>

#include "fetch/offline_registry.h"
#include "fetch/request_limit.h"
#include "format/manifest_reader.h"
#include "oci/layout.h"
#include "oci/mirrored_registry.h"
#include "project/recovery.h"

namespace stax {
namespace {

std::optional<fs::path> choose_layout(const Context& context, const Manifest& manifest) {
  if (context.settings.no_layout) return std::nullopt;
  fs::path folder = manifest.layout;
  if (const auto variable = context.environment.get("STAX_LAYOUT")) folder = *variable;
  if (context.settings.layout) folder = *context.settings.layout;
  if (folder.empty()) return std::nullopt;
  return fs::weakly_canonical(fs::absolute(folder));
}

std::unique_ptr<Registry> open_registry(const Context& context, const std::optional<fs::path>& layout) {
  if (layout) return std::make_unique<Layout>(*layout);
  if (context.settings.offline) return std::make_unique<OfflineRegistry>();
  return std::make_unique<MirroredRegistry>(context.environment, context.reporter);
}

}  // namespace

fs::path store_folder(const Environment& environment) {
  if (const auto folder = environment.get("STAX_CACHE_DIR")) return fs::absolute(*folder).lexically_normal();
  if (const auto cache = environment.get("XDG_CACHE_HOME")) return fs::absolute(*cache) / "stax";
  if (const auto home = environment.get("HOME")) return fs::absolute(*home) / ".cache" / "stax";
  throw Error(ErrorKind::local_io, "there is no folder for the cache, as HOME is not set", "set STAX_CACHE_DIR");
}

std::optional<fs::path> nearest_manifest(const fs::path& folder) {
  for (fs::path here = fs::weakly_canonical(fs::absolute(folder));; here = here.parent_path()) {
    if (auto manifest = manifest_in(here)) return manifest;
    if (!here.has_relative_path()) return std::nullopt;
  }
}

fs::path require_manifest(const fs::path& folder) {
  if (auto manifest = nearest_manifest(folder)) return *manifest;
  throw Error(ErrorKind::invalid_input,
              fmt::format("there is no stax.yaml in {} or in a folder above it", fs::weakly_canonical(folder).string()),
              "write one, or name the project's folder with -C");
}

Package root_from(const fs::path& manifest) {
  // Through a link, the project is where the file really lies.
  const fs::path file = fs::weakly_canonical(fs::absolute(manifest));
  return {.folder = file.parent_path(), .variants = {{.manifest = read_manifest(file)}}};
}

Package nearest_package(const fs::path& folder) {
  const auto manifest = nearest_manifest(folder);
  return manifest ? root_from(*manifest) : read_local_package(fs::canonical(folder));
}

Project::Project(const Context& context, Package package)
    : context_(context),
      focus_(std::move(package)),
      workspace_(Workspace::around(focus_)),
      layout_(choose_layout(context, workspace_.manifest())),
      store_(store_folder(context.environment)),
      registry_(open_registry(context, layout_)),
      git_(context.environment, store_, context.reporter, layout_ ? registry_.get() : nullptr,
           context.settings.offline),
      loader_(*registry_, git_, store_, requests_at_once(context.settings.jobs)) {
  recover_store(store_, context.reporter);
}

Project::Project(const Context& context, const fs::path& manifest) : Project(context, root_from(manifest)) {}

}  // namespace stax

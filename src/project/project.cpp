#include "project/project.h"

#include <fmt/core.h>

#include "base/user_folders.h"
#include "fetch/offline_registry.h"
#include "fetch/request_limit.h"
#include "format/manifest_reader.h"
#include "listfile/condition.h"
#include "oci/layout.h"
#include "oci/machine_config.h"
#include "oci/mirrored_registry.h"
#include "project/recovery.h"

namespace stax {
namespace {

std::optional<fs::path> choose_layout(const Context& context, const Manifest& manifest) {
  fs::path folder = manifest.layout;
  if (const auto variable = context.environment.get("STAX_LAYOUT")) folder = *variable;
  if (context.settings.layout) folder = *context.settings.layout;
  if (folder.empty() || context.settings.no_layout) return std::nullopt;
  return fs::weakly_canonical(fs::absolute(folder));
}

std::unique_ptr<Registry> open_registry(const Context& context, const std::optional<fs::path>& layout) {
  if (layout) return std::make_unique<Layout>(*layout);
  if (context.settings.offline) return std::make_unique<OfflineRegistry>();
  return std::make_unique<MirroredRegistry>(context.environment, context.reporter);
}

std::optional<Repository> build_cache_named(const std::string& setting, const Manifest& manifest) try {
  if (setting.empty() || listfile::is_on(setting)) return manifest.build_cache;
  if (listfile::is_off(setting)) return std::nullopt;
  return Repository::parse(setting, manifest.registry);
} catch (const Error& error) {
  throw error.within("in STAX_BUILD_CACHE");
}

}  // namespace

fs::path store_folder(const Environment& environment) {
  if (const auto named = environment.get("STAX_CACHE_DIR")) return fs::absolute(*named).lexically_normal();
  if (const auto cache = user_folder(UserFolder::cache, environment)) return fs::absolute(*cache) / "stax";
  throw Error(ErrorKind::local_io, fmt::format("there is no folder for the cache, as {} is not set", kHomeVariable),
              "set STAX_CACHE_DIR");
}

std::optional<fs::path> nearest_manifest(const fs::path& folder, const Inputs& inputs) {
  for (fs::path here = inputs.real_path(folder);; here = here.parent_path()) {
    if (auto manifest = manifest_in(here, inputs)) return manifest;
    if (!here.has_relative_path()) return std::nullopt;
  }
}

fs::path require_manifest(const fs::path& folder, const Inputs& inputs) {
  if (auto manifest = nearest_manifest(folder, inputs)) return *manifest;
  throw Error(ErrorKind::invalid_input,
              fmt::format("there is no stax.yaml in {} or in a folder above it", fs::weakly_canonical(folder).string()),
              "start one with `stax init`, or name the project's folder with -C");
}

Package root_from(const fs::path& manifest, const Inputs& inputs) {
  // Through a link, the project is where the file really lies.
  const fs::path file = inputs.real_path(manifest);
  return {.folder = file.parent_path(), .variants = {{.manifest = read_manifest(file, inputs)}}};
}

Package nearest_package(const fs::path& folder) {
  const auto manifest = nearest_manifest(folder);
  return manifest ? root_from(*manifest) : read_local_package(fs::canonical(folder));
}

Project::Project(const Context& context, Package package)
    : context_(context),
      focus_(std::move(package)),
      workspace_(Workspace::around(focus_, context.inputs())),
      layout_(choose_layout(context, workspace_.manifest())),
      store_(store_folder(context.environment)),
      registry_(open_registry(context, layout_)),
      git_(context.environment, store_, context.reporter, layout_ ? registry_.get() : nullptr, context.settings.offline,
           [this] { return build_cache(); }),
      archives_(context.environment, store_, context.reporter, layout_ ? registry_.get() : nullptr,
                context.settings.offline, [this] { return build_cache(); }),
      loader_(*registry_, git_, archives_, store_, requests_at_once(context.settings.jobs), context.inputs()),
      verifier_(workspace_.manifest().trust, context.inputs(), context.environment,
                context.settings.offline && !layout_ ? nullptr : registry_.get(), store_,
                requests_at_once(context.settings.jobs)) {
  for (const Member& member : workspace_.members()) loader_.keep_groups_of(member.package.folder);
  const Inputs& machine = context.environment.inputs();
  machine.note_immutable(store_.packages_folder());
  // It is parsed only once a package needs it.
  if (const auto config = machine_config_file(context.environment)) machine.note_content(*config);
  recover_store(store_, machine, context.reporter);
}

Project::Project(const Context& context, const fs::path& manifest)
    : Project(context, root_from(manifest, context.inputs())) {}

CacheRepository* Project::build_cache() {
  const std::scoped_lock lock(mutex_);
  if (build_cache_) return build_cache_->get();
  const Settings& settings = context_.settings;
  const auto setting = [&](const std::string& given, const char* name) {
    return given.empty() ? context_.environment.get(name).value_or("") : given;
  };
  const std::string wanted = setting(settings.build_cache, "STAX_BUILD_CACHE");
  const bool pushes = !listfile::is_off(setting(settings.build_cache_push, "STAX_BUILD_CACHE_PUSH"));
  // Under --offline, only a layout can be read.
  const auto name = settings.offline && !layout_ ? std::nullopt : build_cache_named(wanted, root().manifest());
  return build_cache_
      .emplace(name ? std::make_unique<CacheRepository>(*registry_, *name, pushes, context_.reporter) : nullptr)
      .get();
}

}  // namespace stax

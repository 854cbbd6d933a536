#include "project/compiling.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <thread>

#include "base/text.h"
#include "project/catalogs.h"
#include "store/gc_roots.h"
#include "usage/pkg_config_file.h"
#include "usage/pkg_config_writer.h"

namespace stax {
namespace {

std::size_t compile_jobs(const Context& context) {
  if (context.settings.compile_jobs) return *context.settings.compile_jobs;
  const std::string level = context.environment.get("CMAKE_BUILD_PARALLEL_LEVEL").value_or("");
  std::size_t jobs = 0;
  std::from_chars(level.data(), level.data() + level.size(), jobs);
  return jobs > 0 ? jobs : std::max(std::thread::hardware_concurrency(), 1U);
}

template <typename Choice>
Choice choice_in(std::string_view variable, const std::string& value, const Strings& names) {
  const auto found = std::ranges::find(names, value);
  Strings sorted = names;
  std::ranges::sort(sorted);
  if (found == names.end())
    throw Error(ErrorKind::invalid_input, fmt::format("{} is '{}'", variable, value),
                "set it to " + join(sorted, " or "));
  return static_cast<Choice>(found - names.begin());
}

// Named by what it offers, so that no run changes what another has in its environment.
fs::path write_prefix(PrebuiltPackages packages, const fs::path& install_folder, const CMakeSupport& cmake,
                      const Driver& driver, const Environment& environment) {
  std::string all = environment.get(kPkgConfigSysroot).value_or("");
  for (const PrebuiltPackage* package : packages)
    all += fmt::format("{} {} {}\n", package->plan->name, package->key.hex(), package->root.string());
  fs::path prefix = install_folder / "prefixes" / Digest::of(all).hex().substr(0, 16);
  GeneratedFiles files = cmake.write_packages(packages, {}, driver, prefix / "_stax/call");
  files.merge(cmake.write_configs(packages, prefix, prefix / "_stax/call"));
  for (const PrebuiltPackage* package : packages) {
    if (!package->is_linkable) continue;
    for (auto& [name, text] : pkg_config_files(*package, packages))
      files.emplace(prefix / "lib/pkgconfig" / name, std::move(text));
  }
  lead_out_of_sysroot(files, environment);
  update_files(files);
  return prefix;
}

}  // namespace

CompileRequest compile_request(Project& project, const CompileSettings& settings) {
  const Context& context = project.context();
  const auto setting = [&](const std::string& given, const char* name) {
    return given.empty() ? context.environment.get(name).value_or("") : given;
  };
  CompileRequest request{.policy = project.root().manifest().policy.build,
                         .undeclared = project.root().manifest().policy.undeclared,
                         .build_cache = project.build_cache(),
                         .jobs = compile_jobs(context)};
  request.how_to_get = [&project,
                        one_at_a_time = std::make_shared<std::mutex>()](std::span<const BuildLookup> lookups) {
    const std::scoped_lock lock(*one_at_a_time);
    try {
      return how_to_get(lookups, open_catalog(project), project);
    } catch (const Error&) {
      return std::string();  // A catalogue's fault must not hide that of the build.
    }
  };
  // A record of inputs that is saved holds each variable that was read. That run is offline, and so has no build cache.
  const bool pushes = request.build_cache != nullptr && request.build_cache->pushes();
  if (const auto key = pushes ? context.environment.get("STAX_SIGNING_KEY") : std::nullopt)
    request.signing_key = SigningKey::load(*key, "STAX_SIGNING_KEY");
  if (const std::string mode = setting(settings.build, "STAX_BUILD"); !mode.empty())
    request.policy = choice_in<BuildMode>("STAX_BUILD", mode, build_mode_names());
  request.variant.configuration = setting(settings.configuration, "STAX_CONFIGURATION");
  if (const std::string linkage = setting(settings.linkage, "STAX_LINKAGE"); !linkage.empty())
    request.variant.linkage = choice_in<Linkage>("STAX_LINKAGE", linkage, linkage_names());
  request.variant.fill_from(project.root().manifest().policy.variant);
  return request;
}

CompiledBuild compile_build(Project& project, const Build& build, const Platform& platform,
                            const fs::path& install_folder, const CMakeSupport& cmake) {
  const StoreLease lease(project.store());
  CompileRequest request = compile_request(project, {});
  request.policy.reset();
  request.write_cmake = cmake.write_packages;
  request.toolchains = [&](const std::string& configuration) {
    return std::vector{
        toolchain_from_environment(project.context().environment, platform, configuration, project.root().folder)};
  };
  const CompiledPackages compiled = compile_packages(build.packages, build.roots, request, project.fetch_context());

  CompiledBuild result;
  std::vector<const PrebuiltPackage*> packages;
  Strings prefixes;
  for (const PackageNode& node : compiled.nodes) {
    const ReadyPackage* to_run = node.compiled_to_run();
    result.roots.push_back(to_run != nullptr ? to_run->root : node.root);
    if (to_run != nullptr && fs::is_directory(to_run->root / "bin"))
      result.search_paths.push_back({"PATH", to_run->root / "bin", true});
    if (node.for_target.empty()) continue;
    const ReadyPackage& package = *node.for_target.front();
    if (const Strings lost = package.is_linkable ? lost_in_pkg_config(package, package.below) : Strings{};
        !lost.empty()) {
      project.context().reporter.warning(
          finding(Check::not_carried_over,
                  fmt::format("{}: a .pc file cannot pass on {}", package.plan->name, join(lost, ", "))));
    }
    packages.push_back(&package);
    if (package.is_linkable) prefixes.push_back(package.root);
    if (!package.contents.unbuilt.empty()) project.context().reporter.warning(package.contents.unbuilt);
  }
  const Environment& environment = project.context().environment;
  const fs::path prefix =
      write_prefix(packages, install_folder, cmake, driver_from_environment(environment, platform), environment);
  prefixes.insert(prefixes.begin(), prefix);
  result.search_paths.push_back({"PKG_CONFIG_PATH", prefix / "lib/pkgconfig", true});
  result.search_paths.push_back({"CMAKE_PREFIX_PATH", join_path_list(prefixes), true});
  compiled.link_sources(install_folder / fs::path(kSourceLinks).filename(), project.store());
  register_root(project.store(), {.holder = prefix, .items = compiled.results()});
  return result;
}

}  // namespace stax

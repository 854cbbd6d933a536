#include "import/vcpkg_registries.h"

#include <fmt/core.h>

#include "base/text.h"
#include "import/findings.h"
#include "import/json_document.h"
#include "model/git_source.h"

namespace stax {
namespace {

std::string origin_of_registry(const Value& registry) {
  if (registry.kind == Value::Kind::null) return "no registry, as there is no default one";
  const std::string kind = json_member(registry, "kind", Value::Kind::scalar).scalar;
  const std::string repository = json_member(registry, "repository", Value::Kind::scalar).scalar;
  const bool is_public =
      kind == "builtin" || (kind == "git" && to_lower(GitSource{.url = repository}.origin()) ==
                                                 GitSource{.url = "https://github.com/microsoft/vcpkg"}.origin());
  // The address may hold a token.
  return is_public ? "" : fmt::format("the registry at {}:{}", registry.where.file, registry.where.line);
}

}  // namespace

VcpkgRegistries::VcpkgRegistries(const Value& manifest, const fs::path& folder, const std::vector<fs::path>& overlays) {
  for (const char* key : {"vcpkg-configuration", "configuration"})
    read_configuration(json_member(manifest, key, Value::Kind::map), folder);
  if (const fs::path file = folder / "vcpkg-configuration.json"; fs::exists(file))
    read_configuration(read_json_object(file), folder);
  for (const char* name : {"CMakePresets.json", "CMakeUserPresets.json"}) read_presets(folder / name);
  for (const fs::path& overlay : overlays) add_overlay(folder / overlay);
}

void VcpkgRegistries::read_configuration(const Value& configuration, const fs::path& folder) {
  for (const Value& item : json_member(configuration, "overlay-ports", Value::Kind::list).children) {
    const fs::path overlay = folder / expect_json(item, Value::Kind::scalar).path();
    if (!fs::is_directory(overlay)) missing_overlay_ = item.scalar;
    add_overlay(overlay);
  }
  if (const Value* registry = configuration.find("default-registry")) default_registry_ = origin_of_registry(*registry);
  for (const Value& registry : json_member(configuration, "registries", Value::Kind::list).children) {
    for (const Value& pattern : json_member(registry, "packages", Value::Kind::list).children)
      registries_.emplace(expect_json(pattern, Value::Kind::scalar).scalar, origin_of_registry(registry));
  }
}

void VcpkgRegistries::read_presets(const fs::path& file) {
  constexpr std::string_view kVariable = "VCPKG_OVERLAY_PORTS";
  if (!contains(read_file(file).value_or(""), kVariable)) return;
  const fs::path folder = file.parent_path();
  for (const Value& preset : json_member(read_json_object(file), "configurePresets", Value::Kind::list).children) {
    for (const char* key : {"cacheVariables", "environment"}) {
      const Value variables = json_member(preset, key, Value::Kind::map);
      const Value* variable = variables.find(kVariable);
      if (variable == nullptr) continue;
      const Value* typed = variable->find("value");
      const std::string list = replace_all((typed != nullptr ? typed : variable)->scalar, "${sourceDir}", ".");
      for (const std::string_view overlay : split(list, ';')) add_overlay(folder / overlay);
    }
  }
}

// An overlay is one port, or a folder of them.
void VcpkgRegistries::add_overlay(const fs::path& folder) {
  const std::string origin = "the overlay " + line_in(folder.lexically_normal(), 0).file;
  if (!fs::exists(folder / "portfile.cmake")) {
    for (const std::string& name : list_folder(folder)) overlays_.emplace(name, origin);
  } else if (fs::exists(folder / "vcpkg.json")) {
    overlays_.emplace(json_member(read_json_object(folder / "vcpkg.json"), "name", Value::Kind::scalar).scalar, origin);
  } else {
    overlays_.emplace(fs::canonical(folder).filename(), origin);
  }
}

std::string VcpkgRegistries::private_origin_of(const std::string& port) const {
  if (const auto overlay = overlays_.find(port); overlay != overlays_.end()) return overlay->second;
  if (!missing_overlay_.empty()) return fmt::format("the overlay {} perhaps, which is not there", missing_overlay_);
  if (const auto exact = registries_.find(port); exact != registries_.end()) return exact->second;
  for (std::size_t length = port.size() + 1; length-- > 0;) {
    if (const auto found = registries_.find(port.substr(0, length) + '*'); found != registries_.end())
      return found->second;
  }
  return default_registry_;
}

}  // namespace stax

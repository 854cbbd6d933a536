#include "format/package_metadata.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "base/text.h"
#include "format/entry_reader.h"
#include "format/manifest_reader.h"

namespace stax {
namespace {

constexpr std::string_view kSpecVersion = "1.0.0";

// Defaults are left out, so that adding a key to the format changes no existing package's digest.
template <typename Container>
void set_unless_empty(Json& object, const char* key, const Container& value) {
  if (!value.empty()) object[key] = value;
}

Json to_json(const SystemNeeds& system) {
  Json object = system.required;
  set_unless_empty(object, "optional", system.optional);
  return object;
}

Json to_json(const Usage& usage) {
  Json object = Json::object();
  set_unless_empty(object, "includes", usage.includes);
  set_unless_empty(object, "defines", usage.defines);
  if (usage.deps) object["deps"] = *usage.deps;
  return object;
}

Json to_json(const TargetDescription& target) {
  Json object = to_json(target.shared);
  set_unless_empty(object, "private", to_json(target.own));
  set_unless_empty(object, "aliases", target.aliases);
  set_unless_empty(object, "sources", target.sources);
  set_unless_empty(object, "library", target.library);
  set_unless_empty(object, "link", target.link);
  set_unless_empty(object, "system", to_json(target.system));
  if (!target.standard.empty()) object["std"] = std::stoi(target.standard);
  if (!target.exported) object["exported"] = false;
  return object;
}

Json to_json(const EnvironmentChanges& changes) {
  Json object = Json::object();
  for (const auto& [name, change] : changes) object[name] = std::visit([](const auto& v) { return Json(v); }, change);
  return object;
}

Json to_json(const CMakeSettings& cmake) {
  Json object = Json::object();
  set_unless_empty(object, "options", cmake.options);
  set_unless_empty(object, "package", cmake.package);
  if (cmake.install) object["install"] = true;
  if (!cmake.system) object["system"] = false;
  if (cmake.native) object["native"] = true;
  return object;
}

Json to_json(const MesonSettings& meson) {
  Json object = Json::object();
  set_unless_empty(object, "options", meson.options);
  return object;
}

Json to_json(const AutotoolsSettings& autotools) {
  Json object = Json::object();
  set_unless_empty(object, "options", autotools.options);
  set_unless_empty(object, "script", autotools.script);
  set_unless_empty(object, "install", autotools.install);
  return object;
}

Json to_json(const MakeSettings& make) {
  Json object = Json::object();
  set_unless_empty(object, "targets", make.targets);
  set_unless_empty(object, "options", make.options);
  set_unless_empty(object, "install", make.install);
  return object;
}

Json to_json(const BazelSettings& bazel) {
  Json object{{"targets", bazel.targets}};
  set_unless_empty(object, "default", bazel.default_target);
  if (bazel.from_cmake) object["from"] = "cmake";
  return object;
}

Json to_json(const Description& description) {
  Json object = Json::object();
  if (description.targets) {
    Json& targets = object["targets"] = Json::object();
    for (const auto& [name, target] : *description.targets) targets[name] = to_json(target);
  }
  if (description.tools) object["tools"] = *description.tools;
  if (description.env) object["env"] = to_json(*description.env);
  if (description.private_env) object["privateEnv"] = to_json(*description.private_env);
  if (description.cmake) object["cmake"] = to_json(*description.cmake);
  if (description.meson) object["meson"] = to_json(*description.meson);
  if (description.autotools) object["autotools"] = to_json(*description.autotools);
  if (description.make) object["make"] = to_json(*description.make);
  if (description.bazel) object["bazel"] = to_json(*description.bazel);
  if (description.system) object["system"] = to_json(*description.system);
  for (const PlatformDescription& part : description.by_platform)
    object["byPlatform"][part.key()] = to_json(part.description);
  return object;
}

Json to_json(const Entry& entry) {
  Json object = overlay_to_json(entry.overlay);
  object["kind"] = "package";
  match(
      entry.source, [&](const Reference& reference) { object["ref"] = reference.str(); },
      [&](const LocalPath&) { throw entry.where.error("a path cannot be published"); },
      [&](const ArchiveSource& archive) {
        object["url"] = archive.url;
        set_unless_empty(object, "version", archive.version);
        if (archive.digest) object["sha256"] = archive.digest->hex();
      },
      [&](const ProvidedSource& provided) {
        object["provided"] = provided.name;
        set_unless_empty(object, "version", provided.range);
      },
      [&](const GitSource& git) {
        object["git"] = git.url;
        set_unless_empty(object, "version", git.version + entry.label);
        set_unless_empty(object, "rev", git.rev);
        set_unless_empty(object, "commit", entry.recorded_commit);
      });
  if (entry.recorded) object["digest"] = entry.recorded->str();
  set_unless_empty(object, "as", entry.as);
  if (entry.visibility != Visibility{}) object["visibility"] = visibility_name(entry.visibility);
  if (entry.optional) object["optional"] = true;
  if (entry.peer) object["peer"] = true;
  if (entry.tool) object["tool"] = true;
  for (const Platform& platform : entry.platforms) object["platforms"].push_back(platform.str());
  for (const Platform& platform : entry.excluded_platforms) object["platforms"].push_back('!' + platform.str());
  return object;
}

void check_spec_version(Fields& fields) {
  const Value* version = fields.find("specVersion");
  if (version != nullptr && split_once(version->text(), '.').first != split_once(kSpecVersion, '.').first) {
    throw version->where.error(fmt::format("specVersion {} is not one that this stax reads", version->scalar),
                               "upgrade stax");
  }
}

}  // namespace

Json overlay_to_json(const Overlay& overlay) {
  Json object = to_json(overlay.description);
  if (overlay.extract) object["extract"] = true;
  if (overlay.submodules) object["submodules"] = *overlay.submodules;
  set_unless_empty(object, "subdir", overlay.subdir);
  if (overlay.needs) object["needs"] = *overlay.needs;
  set_unless_empty(object, "aliases", overlay.aliases);
  set_unless_empty(object, "license", overlay.license);
  set_unless_empty(object, "cpe", overlay.cpe);
  if (overlay.build) object["build"] = build_mode_names().at(static_cast<std::size_t>(*overlay.build));
  if (const auto linkage = overlay.variant.linkage)
    object["linkage"] = linkage_names().at(static_cast<std::size_t>(*linkage));
  set_unless_empty(object, "configuration", overlay.variant.configuration);
  for (const Patch& patch : overlay.patches) {
    if (!is_utf8(patch.content)) {
      throw Error(ErrorKind::invalid_input,
                  fmt::format("the patch {} is not UTF-8, so JSON cannot carry it", patch.name),
                  "make it with less context (diff -U0), or as a git binary patch");
    }
    object["patches"].push_back({{"name", patch.name}, {"content", patch.content}});
  }
  return object;
}

Json config_to_json(const Manifest& manifest) {
  Json object = to_json(manifest.description);
  object["specVersion"] = kSpecVersion;
  object["kind"] = "package";
  object["name"] = manifest.name;
  object["version"] = manifest.version;
  set_unless_empty(object, "description", manifest.summary);
  if (manifest.priority != kDefaultPriority) object["priority"] = manifest.priority;
  for (const Reference& conflict : manifest.conflicts) object["conflicts"].push_back(conflict.str());
  set_unless_empty(object, "license", manifest.license);
  set_unless_empty(object, "source", manifest.source_url);
  return object;
}

Json dependencies_to_json(const std::vector<Entry>& entries) {
  Json packages = Json::array();
  for (const Entry& entry : entries) packages.push_back(to_json(entry));
  return {{"specVersion", kSpecVersion}, {"packages", packages}};
}

Manifest parse_config(std::string_view text, const std::string& package) {
  const std::string what = "the config of " + package;
  const Value document = from_json(parse_json(text, what), what);
  Fields fields(document);
  check_spec_version(fields);
  return read_published_keys(fields);
}

std::vector<Entry> parse_dependencies(std::string_view text, const std::string& package) {
  const std::string what = "the dependency list of " + package;
  const Value document = from_json(parse_json(text, what), what);
  Fields fields(document);
  check_spec_version(fields);
  const Value* packages = fields.find("packages");
  return packages != nullptr ? read_entries(*packages, {}) : std::vector<Entry>();
}

}  // namespace stax

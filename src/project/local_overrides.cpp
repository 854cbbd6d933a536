#include "project/local_overrides.h"

#include <fmt/core.h>

#include "format/manifest_reader.h"
#include "format/yaml.h"

namespace stax {

std::map<std::string, std::string> fetched_origins(const Project& project, const Lock& lock) {
  std::map<std::string, std::string> origins;
  const auto add_entries = [&](const Manifest& manifest) {
    for (const Entry& entry : manifest.entries) {
      if (!is_local(entry.source)) origins.emplace(written_name(entry), origin_of(entry.source));
    }
  };
  add_entries(project.workspace().manifest());
  for (const Member& member : project.workspace().members()) add_entries(member.manifest());
  for (const auto& [key, entry] : lock.packages) {
    const auto source = source_of_key(key);
    if (source && !is_local(*source) && !is_path(entry.overridden_to))
      origins.emplace(written_name({.source = *source}), origin_of(*source));
  }
  return origins;
}

std::vector<Override> read_local_overrides(const Project& project, const Lock& lock) {
  const Inputs inputs = project.context().inputs();
  if (const fs::path misplaced = project.folder() / kLocalManifestName;
      project.is_member() && inputs.exists(misplaced)) {
    throw Error(ErrorKind::invalid_input, fmt::format("{} is in a member of a workspace", misplaced.string()),
                fmt::format("move it to {}", project.root().folder.string()));
  }
  const fs::path file = project.root().folder / kLocalManifestName;
  if (!inputs.exists(file)) return {};
  return parse_local_manifest(inputs.read(file, kMaxYamlBytes).value_or(""), file,
                              project.workspace().manifest().registry, fetched_origins(project, lock));
}

std::string describe_local_overrides(const std::vector<Override>& overrides) {
  std::string text = fmt::format("{} is in force", overrides.front().where.file);
  for (const Override& rule : overrides)
    text += fmt::format("\n  {} comes from {}", rule.origin, lock_key(rule.replacement));
  return text;
}

}  // namespace stax

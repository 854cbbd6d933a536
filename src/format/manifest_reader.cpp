#include "format/manifest_reader.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"
#include "format/description_reader.h"
#include "format/entry_reader.h"
#include "format/yaml.h"

namespace stax {
namespace {

Policy read_policy(const Value& value) {
  Fields fields(value);
  Policy policy;
  if (const Value* floating = fields.find("floating")) {
    policy.floating = static_cast<Policy::Floating>(floating->choice({"allow", "warn", "deny"}));
  }
  fields.refuse_unknown();
  return policy;
}

// A bare tag, range or digest means that of the same repository.
Source parse_replacement(std::string_view text, const Repository& repository, const EntryScope& scope) {
  if (text.starts_with("sha256:")) return parse_source(fmt::format("{}@{}", repository.str(), text), scope);
  if (text.starts_with('@')) return parse_source(fmt::format("{}{}", repository.str(), text), scope);
  const bool names_a_source = is_path(text) || split_once(text, '@').first.find_first_of("/:") != std::string::npos;
  return parse_source(names_a_source ? std::string(text) : fmt::format("{}:{}", repository.str(), text), scope);
}

std::vector<Override> read_overrides(const Value& value, const EntryScope& scope) {
  std::vector<Override> overrides;
  for (const Value& member : value.members()) {
    const Value key{.kind = Value::Kind::scalar, .scalar = member.key, .where = member.key_at};
    const Repository repository =
        key.parsed([&](std::string_view text) { return Repository::parse(text, scope.registry); });
    if (std::ranges::find(overrides, repository, &Override::repository) != overrides.end()) {
      throw member.key_at.error(fmt::format("{} is overridden twice", repository.str()), "keep one of the two");
    }
    const auto parse = [&](std::string_view text) { return parse_replacement(text, repository, scope); };
    overrides.push_back({.repository = repository, .replacement = member.parsed(parse), .where = member.key_at});
  }
  return overrides;
}

std::string parse_registry(const std::string& registry) {
  static_cast<void>(Repository::parse("name", registry));
  return registry;
}

}  // namespace

std::optional<fs::path> manifest_in(const fs::path& folder) {
  const fs::path usual = folder / "stax.yaml";
  fs::path other = folder / "stax.yml";
  if (!fs::exists(other)) return fs::exists(usual) ? std::optional(usual) : std::nullopt;
  if (fs::exists(usual)) {
    throw Error(ErrorKind::invalid_input, fmt::format("{} holds both stax.yaml and stax.yml", folder.string()),
                "remove one of them");
  }
  return other;
}

Manifest read_published_keys(Fields& fields) {
  Manifest manifest{.version = fields.text("version"),
                    .description = read_description(fields),
                    .summary = fields.text("description"),
                    .license = fields.text("license"),
                    .source_url = fields.text("source")};
  if (const Value* name = fields.find("name")) manifest.name = checked_name(name->text(), name->where);
  return manifest;
}

Manifest parse_manifest(std::string bytes, const fs::path& file) {
  const Value document = parse_yaml(std::move(bytes), file.string());
  Fields fields(document);
  Manifest manifest = read_published_keys(fields);
  manifest.file = file;
  if (const Value* registry = fields.find("registry")) manifest.registry = registry->parsed(parse_registry);
  const EntryScope scope{.registry = manifest.registry, .folder = file.parent_path()};
  if (const Value* packages = fields.find("packages")) manifest.entries = read_entries(*packages, scope);
  if (const Value* overrides = fields.find("overrides")) manifest.overrides = read_overrides(*overrides, scope);
  if (const Value* policy = fields.find("policy")) manifest.policy = read_policy(*policy);
  if (const Value* layout = fields.find("layout"))
    manifest.layout = scope.folder / replace_all(layout->text(), "\\", "/");
  fields.refuse_unknown();
  return manifest;
}

Manifest read_manifest(const fs::path& file) {
  auto bytes = read_file(file, kMaxYamlBytes);
  if (!bytes) throw Error(ErrorKind::invalid_input, fmt::format("there is no manifest {}", file.string()));
  return parse_manifest(std::move(*bytes), file);
}

}  // namespace stax

#include "format/manifest_reader.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"
#include "format/description_reader.h"
#include "format/entry_reader.h"
#include "format/trust_reader.h"
#include "format/yaml.h"
#include "model/host.h"
#include "model/range.h"

namespace stax {
namespace {

Policy read_policy(const Value& value) {
  Fields fields(value);
  Policy policy;
  if (const Value* floating = fields.find("floating")) {
    policy.floating = static_cast<Policy::Floating>(floating->choice({"allow", "warn", "deny"}));
  }
  if (const Value* versions = fields.find("versions")) {
    policy.versions = static_cast<Policy::Versions>(versions->choice({"fail", "duplicate", "priority"}));
  }
  if (const Value* select = fields.find("select"))
    policy.select = static_cast<Policy::Select>(select->choice({"highest", "lowest"}));
  if (const Value* order = fields.find("order"))
    policy.order = static_cast<Policy::Order>(order->choice({"declaration", "level"}));
  if (const Value* undeclared = fields.find("undeclared"))
    policy.undeclared = static_cast<Policy::Undeclared>(undeclared->choice({"warn", "deny"}));
  if (const Value* build = fields.find("build")) policy.build = read_build_mode(*build);
  policy.variant = read_build_variant(fields);
  fields.refuse_unknown();
  return policy;
}

Source parse_overridden(const std::string& text, const EntryScope& scope) {
  if (text.starts_with(kProvidedPrefix)) return ProvidedSource{text.substr(kProvidedPrefix.size())};
  if (text.starts_with(kGitPrefix)) return GitSource{.url = checked_git_url(text.substr(kGitPrefix.size()))};
  if (text.starts_with(kArchivePrefix)) return ArchiveSource{checked_archive_url(text.substr(kArchivePrefix.size()))};
  if (is_archive_url(text)) return ArchiveSource{checked_archive_url(text)};
  if (text.ends_with(".git") || text.starts_with("file://") || text.starts_with("ssh://"))
    return GitSource{.url = checked_git_url(text)};
  return Reference{.repository = Repository::parse(text, scope.registry)};
}

// A bare tag, range or digest means that of the same repository.
Source parse_replacement(const std::string& text, const Source& overridden, const EntryScope& scope) {
  if (is_path(text) || is_archive_url(text)) return parse_source(text, scope);
  const bool is_digest = text.starts_with("sha256:") || text.starts_with('@');
  const auto names_a_source = [&](const char* separators) {
    return !is_digest && split_once(text, '@').first.find_first_of(separators) != std::string::npos;
  };
  const auto as_reference = [&] {
    const char* joint = is_digest ? (text.starts_with('@') ? "" : "@") : ":";
    return parse_source(names_a_source("/:") ? text : origin_of(overridden) + joint + text, scope);
  };
  return match<Source>(
      overridden, [&](const Reference&) { return as_reference(); }, [&](const LocalPath&) { return as_reference(); },
      [&](const ProvidedSource&) { return parse_source(text, scope); },
      [&](const ArchiveSource&) -> Source {
        if (text.find("://") != std::string::npos) return ArchiveSource{checked_archive_url(text)};
        if (names_a_source("/:")) return parse_source(text, scope);
        throw Error(ErrorKind::invalid_input, fmt::format("an archive has no other versions, such as '{}'", text),
                    "write the URL of the archive to take, or a folder");
      },
      [&](GitSource git) -> Source {
        if (names_a_source(":")) return parse_source(text, scope);
        if (text.find_first_of("^~<>=* ") == std::string::npos && !text.ends_with(".x")) {
          git.rev = checked_git_rev(text);
        } else {
          static_cast<void>(Range::parse(text));
          git.version = text;
        }
        return git;
      });
}

std::vector<Override> read_overrides(const Value& value, const EntryScope& scope) {
  std::vector<Override> overrides;
  for (const Value& member : value.members()) {
    const Value key{.kind = Value::Kind::scalar, .scalar = member.key, .where = member.key_at};
    const Source overridden = key.parsed([&](const std::string& text) { return parse_overridden(text, scope); });
    std::string origin = origin_of(overridden);
    if (std::ranges::find(overrides, origin, &Override::origin) != overrides.end()) {
      throw member.key_at.error(fmt::format("{} is overridden twice", origin), "keep one of the two");
    }
    const auto parse = [&](const std::string& text) { return parse_replacement(text, overridden, scope); };
    overrides.push_back({.origin = std::move(origin), .replacement = member.parsed(parse), .where = member.key_at});
  }
  return overrides;
}

std::vector<Reference> read_conflicts(const Value& list, const std::string& registry) {
  std::vector<Reference> conflicts;
  for (const Value& item : list.one_or_more()) {
    const Source source =
        item.parsed([&](std::string_view text) { return parse_source(text, {.registry = registry}); });
    const auto* reference = std::get_if<Reference>(&source);
    if (reference == nullptr)
      throw item.where.error("'conflicts' takes repositories",
                             "write it like ghcr.io/acme/zlib or 'ghcr.io/acme/zlib:<1.3'");
    conflicts.push_back(*reference);
  }
  return conflicts;
}

void check_resolver_version(const Value& value) {
  if (value.text() != "1") {
    throw value.where.error(fmt::format("this stax has resolverVersion 1, not {}", value.scalar),
                            "upgrade stax, or write 1");
  }
}

std::string parse_registry(const std::string& registry) {
  const std::string_view path = split_once(without_scheme(registry), '/').second;
  if (std::ranges::any_of(path, is_upper)) {
    throw Error(ErrorKind::invalid_input,
                fmt::format("'{}' starts repository names, which cannot hold capitals", registry),
                "write " + to_lower(registry));
  }
  static_cast<void>(Repository::parse("name", registry));
  return registry;
}

}  // namespace

std::optional<fs::path> manifest_in(const fs::path& folder, const Inputs& inputs) {
  std::optional<fs::path> found;
  for (const char* name : kManifestNames) {
    if (!inputs.exists(folder / name)) continue;
    if (found) {
      throw Error(ErrorKind::invalid_input,
                  fmt::format("{} holds both {} and {}", folder.string(), found->filename().string(), name),
                  "remove one of them");
    }
    found = folder / name;
  }
  return found;
}

Manifest read_published_keys(Fields& fields) {
  Manifest manifest{.version = fields.text("version"),
                    .description = read_description(fields),
                    .summary = fields.text("description"),
                    .license = fields.text("license"),
                    .source_url = fields.text("source")};
  if (const Value* name = fields.find("name")) manifest.name = checked_name(name->text(), name->where);
  if (const Value* registry = fields.find("registry")) manifest.registry = registry->parsed(parse_registry);
  if (const Value* priority = fields.find("priority")) manifest.priority = priority->integer();
  if (const Value* conflicts = fields.find("conflicts"))
    manifest.conflicts = read_conflicts(*conflicts, manifest.registry);
  return manifest;
}

Manifest parse_manifest(const std::string& bytes, const fs::path& file, const Inputs& inputs,
                        const fs::path& checkout) {
  const Value document = parse_yaml(bytes, file.string());
  Fields fields(document);
  if (const Value* version = fields.find("resolverVersion")) check_resolver_version(*version);
  Manifest manifest = read_published_keys(fields);
  manifest.file = file;
  if (const Value* workspace = fields.find("workspace")) {
    for (const Value& glob : workspace->one_or_more())
      manifest.workspace.push_back({read_inner_path(glob), glob.where});
  }
  const EntryScope scope{
      .registry = manifest.registry, .folder = file.parent_path(), .checkout = checkout, .inputs = inputs};
  if (const Value* packages = fields.find("packages")) manifest.entries = read_entries(*packages, scope);
  if (const Value* overrides = fields.find("overrides")) manifest.overrides = read_overrides(*overrides, scope);
  if (const Value* catalogs = fields.find("catalogs")) manifest.catalogs = read_entries(*catalogs, scope);
  if (const Value* policy = fields.find("policy")) manifest.policy = read_policy(*policy);
  if (const Value* layout = fields.find("layout")) manifest.layout = scope.folder / layout->path();
  if (const Value* trust = fields.find("trust")) manifest.trust = read_trust(*trust, scope.folder);
  if (const Value* cache = fields.find("buildCache")) {
    manifest.build_cache =
        cache->parsed([&](const std::string& text) { return Repository::parse(text, manifest.registry); });
  }
  fields.refuse_unknown();
  return manifest;
}

std::vector<Override> parse_local_manifest(const std::string& bytes, const fs::path& file, const std::string& registry,
                                           const std::map<std::string, std::string>& origins) {
  const Value document = parse_yaml(bytes, file.string());
  Fields fields(document);
  const Value* written = fields.find("overrides");
  fields.refuse_unknown();
  if (written == nullptr) return {};
  Value rules = *written;
  for (Value& rule : rules.kind == Value::Kind::map ? std::span(rules.children) : std::span<Value>()) {
    if (const auto named = origins.find(rule.key); named != origins.end()) {
      rule.key = named->second;
    } else if (registry.empty() && rule.key.find_first_of("/:") == std::string::npos) {
      Strings names;
      for (const auto& [name, origin] : origins) names.push_back(name);
      const Error unknown = unknown_name("package", rule.key, names);
      throw rule.key_at.error(unknown.cause(), unknown.next_step());
    }
    if (!is_path(rule.text())) {
      throw rule.where.error(fmt::format("'{}' is not a folder, and this file takes nothing else", rule.scalar),
                             "start it with ./, ../ or /; other overrides belong in stax.yaml");
    }
  }
  return read_overrides(rules, {.registry = registry, .folder = file.parent_path()});
}

Manifest read_manifest(const fs::path& file, const Inputs& inputs, const fs::path& checkout) {
  const auto bytes = inputs.read(file, kMaxYamlBytes);
  if (!bytes) throw Error(ErrorKind::invalid_input, fmt::format("there is no manifest {}", file.string()));
  return parse_manifest(*bytes, file, inputs, checkout);
}

}  // namespace stax

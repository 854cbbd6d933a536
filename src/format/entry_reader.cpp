#include "format/entry_reader.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "base/text.h"
#include "format/description_reader.h"
#include "format/saved_text.h"
#include "model/descriptor.h"
#include "model/range.h"

namespace stax {
namespace {

// In the order of two bits: reaches the package itself, reaches its consumers.
Strings visibility_names() { return {"sealed", "private", "interface", "public"}; }

Visibility read_visibility(const Value& value) {
  const std::size_t bits = value.choice(visibility_names());
  return {.self = (bits & 1U) != 0, .consumers = (bits & 2U) != 0};
}

LocalPath parse_path(std::string_view text, const EntryScope& scope) {
  const fs::path path = typed_path(text);
  if (path.empty()) throw Error(ErrorKind::invalid_input, "the path is empty");
  return {path.is_absolute() && !scope.folder.empty() ? path.lexically_relative(scope.folder) : path};
}

Patch read_patch(const Value& value, const EntryScope& scope) {
  if (scope.folder.empty()) {
    Fields fields(value);
    return {.name = fields.text("name"), .content = fields.text("content")};
  }
  const fs::path file = (scope.folder / value.path()).lexically_normal();
  if (!scope.checkout.empty() && !scope.inputs.leads_inside(file, scope.checkout)) {
    throw value.where.error(fmt::format("the patch {} is not in the checkout", value.scalar),
                            "its authors have to correct its stax.yaml");
  }
  const auto content = scope.inputs.read(file, kMaxMetadataBytes);
  if (!content) {
    throw value.where.error(fmt::format("there is no patch file {}", file.string()),
                            "write its path relative to this manifest");
  }
  return {.name = file.filename().string(), .content = patch_text(*content, file.string()), .file = file};
}

void refuse_split_reference(const Value& value) {
  const auto& members = value.members();
  if (members.size() != 1 || members[0].scalar.empty()) return;
  const Value& only = members[0];
  const bool is_source = only.key == "ref" || only.key == "path" || only.key == "git" || only.key == "url";
  const bool has_version = !is_source && only.scalar.find_first_of("0123456789^~") == 0;
  if (has_version || only.key.find('/') != std::string::npos) {
    throw value.where.error("YAML reads this entry as a map, because a space follows the ':'",
                            fmt::format("write {}:{}", only.key, only.scalar));
  }
}

std::string checked_range(const std::string& text) {
  static_cast<void>(Range::parse(text));
  return text;
}

GitSource read_git(const Value& url, const Value* version, const Value* rev) {
  return {.url = url.parsed(checked_git_url),
          .version = version != nullptr && rev == nullptr ? version->parsed(checked_range) : "",
          .rev = rev != nullptr ? rev->parsed(checked_git_rev) : ""};
}

std::string read_label(const Value& version) {
  if (is_word(version.text(), "._+-") && !version.scalar.ends_with(".x")) return version.scalar;
  throw version.where.error("beside a 'rev', 'version' is only a label, and cannot be a range",
                            "write one version, or leave out one of the two");
}

std::string read_cpe(const Value& value) {
  if (!value.text().starts_with("cpe:2.3:") || !is_word(value.scalar, ":._-*\\+"))
    throw value.where.error(fmt::format("'{}' is not a CPE", value.scalar), "write it like cpe:2.3:a:VENDOR:PRODUCT");
  return value.scalar;
}

void read_platforms(const Value& list, Entry& entry) {
  for (const Value& item : list.one_or_more()) {
    const bool is_excluded = item.text().starts_with('!');
    (is_excluded ? entry.excluded_platforms : entry.platforms).push_back(item.parsed([&](std::string_view text) {
      return Platform::parse(text.substr(is_excluded ? 1 : 0));
    }));
  }
  if (list.one_or_more().empty()) throw list.key_at.error("'platforms' is empty", "leave it out to mean all");
}

Digest parse_sha256(const std::string& text) {
  const std::string hex = to_lower(text.starts_with("sha256:") ? text.substr(7) : text);
  if (hex.size() == 64 && hex.find_first_not_of("0123456789abcdef") == hex.npos) return Digest::parse("sha256:" + hex);
  throw Error(ErrorKind::invalid_input, fmt::format("'{}' is not a SHA-256 sum", text),
              "write the 64 digits that `sha256sum` prints, or leave it to the lock");
}

ArchiveSource read_archive(const Value& url, const Value* version, const Value* sha256) {
  if (version != nullptr && !is_word(version->text(), "._+-")) {
    throw version->where.error(fmt::format("'{}' is not one version, and an archive has no others", version->scalar),
                               "write its version, such as 1.2.3, or leave that to the file's name");
  }
  return {.url = url.parsed(checked_archive_url),
          .version = version != nullptr ? version->text() : "",
          .digest = sha256 != nullptr ? std::optional(sha256->parsed(parse_sha256)) : std::nullopt};
}

Strings read_submodules(const Value& value) {
  const bool is_flag =
      std::ranges::count(Strings{"true", "false", "yes", "no", "on", "off"}, to_lower(value.scalar)) > 0;
  if (is_flag || value.kind == Value::Kind::null) return value.boolean() ? Strings{"."} : Strings{};
  Strings folders;
  for (const Value& item : value.one_or_more()) add_unique(folders, {read_inner_path(item)});
  return folders;
}

Source read_source(const Value& entry, Fields& fields, const EntryScope& scope) {
  const Value* ref = fields.find("ref");
  const Value* path = fields.find("path");
  const Value* git = fields.find("git");
  const Value* url = fields.find("url");
  const Value* provided = fields.find("provided");
  const Value* version = fields.find("version");
  const Value* rev = fields.find("rev");
  const Value* sha256 = fields.find("sha256");
  refuse_split_reference(entry);
  fields.refuse_unknown();
  if (std::ranges::count(std::array{ref, path, git, url, provided}, nullptr) != 4) {
    throw entry.where.error("an entry needs exactly one of 'ref', 'path', 'git', 'url' and 'provided'");
  }
  const auto refuse_unless = [](bool fits, const Value* key, std::string_view kind, const std::string& next_step = {}) {
    if (key != nullptr && !fits) throw key->key_at.error(fmt::format("'{}' belongs to {}", key->key, kind), next_step);
  };
  const std::string for_a_reference = ref != nullptr ? "a reference has its version after a ':', like fmt:^10.2" : "";
  refuse_unless(ref == nullptr && path == nullptr, version, "a 'git' entry", for_a_reference);
  refuse_unless(git != nullptr, rev, "a 'git' entry", for_a_reference);
  refuse_unless(git != nullptr || (path != nullptr && !scope.checkout.empty()), fields.find("submodules"),
                "a 'git' entry");
  refuse_unless(url != nullptr, sha256, "a 'url' entry");
  for (const char* key : {"subdir", "patches", "extract", "targets", "tools", "meson", "autotools", "make", "build"})
    refuse_unless(provided == nullptr, fields.find(key), "a package with files of its own");
  if (provided != nullptr)
    return ProvidedSource{checked_name(provided->text(), provided->where),
                          version != nullptr ? version->parsed(checked_range) : ""};
  if (git != nullptr) return read_git(*git, version, rev);
  if (url != nullptr) return read_archive(*url, version, sha256);
  if (ref != nullptr) return ref->parsed([&](std::string_view text) { return parse_source(text, scope); });
  return path->parsed([&](std::string_view text) { return parse_path(text, scope); });
}

Entry read_map_entry(const Value& value, const EntryScope& scope) {
  Fields fields(value);
  Entry entry{.source = LocalPath{},
              .optional = fields.flag("optional"),
              .peer = fields.flag("peer"),
              .tool = fields.flag("tool"),
              .indirect = fields.flag("indirect"),
              .overlay = read_overlay(fields, scope),
              .where = value.where};
  if (const Value* as = fields.find("as")) entry.as = checked_name(as->text(), as->where);
  if (const Value* visibility = fields.find("visibility")) entry.visibility = read_visibility(*visibility);
  if (const Value* platforms = fields.find("platforms")) read_platforms(*platforms, entry);
  if (const Value* group = fields.find("group")) entry.groups = read_names(*group);
  if (const Value* version = fields.find("version"); version != nullptr && fields.find("rev") != nullptr)
    entry.label = read_label(*version);
  if (const Value* digest = scope.folder.empty() ? fields.find("digest") : nullptr) {
    entry.recorded = digest->parsed(Digest::parse);
  }
  if (const Value* commit = scope.folder.empty() ? fields.find("commit") : nullptr) {
    entry.recorded_commit = commit->parsed(checked_commit);
  }
  entry.source = read_source(value, fields, scope);
  return entry;
}

}  // namespace

Source parse_source(std::string_view text, const EntryScope& scope) {
  if (is_path(text)) return parse_path(text, scope);
  if (is_archive_url(text)) return ArchiveSource{.url = checked_archive_url(std::string(text))};
  Reference reference = Reference::parse(text, scope.registry);
  if (reference.has_range()) checked_range(reference.selector);
  return reference;
}

Entry read_entry(const Value& value, const EntryScope& scope) {
  if (value.kind == Value::Kind::map) return read_map_entry(value, scope);
  return {.source = value.parsed([&](std::string_view text) { return parse_source(text, scope); }),
          .where = value.where};
}

std::vector<Entry> read_entries(const Value& list, const EntryScope& scope) {
  std::vector<Entry> entries;
  for (const Value& item : list.items()) entries.push_back(read_entry(item, scope));
  return entries;
}

Overlay read_overlay(Fields& fields, const EntryScope& scope) {
  Overlay overlay{.extract = fields.flag("extract"), .description = read_description(fields)};
  if (const Value* submodules = fields.find("submodules")) overlay.submodules = read_submodules(*submodules);
  if (const Value* subdir = fields.find("subdir")) overlay.subdir = read_inner_path(*subdir);
  if (const Value* patches = fields.find("patches")) {
    for (const Value& item : patches->one_or_more()) {
      overlay.patches.push_back(read_patch(item, scope));
    }
  }
  if (const Value* needs = fields.find("needs")) overlay.needs = read_names(*needs);
  if (const Value* aliases = fields.find("aliases")) overlay.aliases = read_names(*aliases);
  if (const Value* cpe = fields.find("cpe")) overlay.cpe = read_cpe(*cpe);
  overlay.license = fields.text("license");
  if (const Value* build = fields.find("build")) overlay.build = read_build_mode(*build);
  overlay.variant = read_build_variant(fields);
  return overlay;
}

BuildMode read_build_mode(const Value& value) { return static_cast<BuildMode>(value.choice(build_mode_names())); }

BuildVariant read_build_variant(Fields& fields) {
  BuildVariant variant;
  if (const Value* linkage = fields.find("linkage"))
    variant.linkage = static_cast<Linkage>(linkage->choice(linkage_names()));
  if (const Value* configuration = fields.find("configuration")) {
    variant.configuration = configuration->text();
    if (!is_word(variant.configuration, "_")) {
      throw configuration->where.error(fmt::format("'{}' is not the name of a configuration", variant.configuration),
                                       "write one such as Debug, Release, RelWithDebInfo or MinSizeRel");
    }
  }
  return variant;
}

std::string visibility_name(Visibility visibility) {
  return visibility_names().at((visibility.self ? 1U : 0U) | (visibility.consumers ? 2U : 0U));
}

}  // namespace stax

#include "catalog/row_reader.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"
#include "format/description_reader.h"
#include "format/entry_reader.h"
#include "format/yaml.h"

namespace stax {
namespace {

constexpr std::string_view kFeaturePlaceholder = "{feature}";

std::string read_summary(const std::optional<Value>& value) {
  if (value && std::ranges::any_of(value->text(), is_control))
    throw value->where.error("a description is one line of text");
  return value ? value->scalar : "";
}

Value with_feature_name(Value value, const std::string& name) {
  value.scalar = replace_all(value.scalar, kFeaturePlaceholder, name);
  for (Value& child : value.children) child = with_feature_name(std::move(child), name);
  return value;
}

class RowReader {
 public:
  RowReader(const std::string& bytes, const fs::path& file)
      : document_(parse_yaml(bytes, file.string())), scope_{.folder = file.parent_path()} {
    row_.name = checked_name(file.stem(), document_.where);
    static_cast<void>(document_.members());
  }

  Row read() && {
    row_.description = read_summary(document_.take("description"));
    if (const auto aliases = document_.take("aliases")) row_.aliases = read_names(*aliases);
    if (const auto tried = document_.take("tried")) {
      for (const Value& tool : tried->members()) row_.tried[checked_name(tool.key, tool.key_at)] = read_names(tool);
    }
    if (const auto packages = document_.take("systemPackages")) {
      Value system = *packages;
      system.key = "system";
      row_.system_packages = checked_keys(Value::map_of({system}));
    }
    const auto features = document_.take("features");
    read_source();
    row_.keys = read_keys(document_);
    if (features) read_features(*features);
    return std::move(row_);
  }

 private:
  void read_source() {
    source_keys_.where = document_.where;
    for (const char* key : {"git", "url", "ref", "version", "rev", "sha256"}) {
      if (auto value = document_.take(key)) source_keys_.children.push_back(std::move(*value));
    }
    const auto prefix = document_.take("tagPrefix");
    const auto releases = document_.take("releases");
    if (prefix && source_keys_.find("git") == nullptr) throw prefix->key_at.error("'tagPrefix' belongs to a 'git' row");
    if (releases && source_keys_.find("url") == nullptr)
      throw releases->key_at.error("'releases' belongs to a 'url' row");
    if (prefix) row_.tag_prefix = prefix->parsed(checked_git_rev);
    if (source_keys_.children.empty()) return refuse_all_but_system();
    row_.source = read_entry(source_keys_, scope_).source;
    if (std::holds_alternative<ArchiveSource>(*row_.source)) read_releases(releases.value_or(Value{}));
  }

  void refuse_all_but_system() const {
    const auto is_allowed = [](const Value& key) { return is_listed("system platforms cpe license", key.key); };
    if (document_.find("system") != nullptr && std::ranges::all_of(document_.children, is_allowed)) return;
    throw document_.where.error("a row needs one of 'git', 'url' and 'ref'",
                                "only a library that comes from the machine has none, and it has just 'system'");
  }

  void read_releases(const Value& releases) {
    const Value& url = *source_keys_.find("url");
    if (contains(url.scalar, "{")) row_.url_pattern = url.scalar;
    for (const Value& release : releases.members()) row_.releases.push_back(read_release(release));
    if (row_.releases.empty()) row_.releases.push_back(std::get<ArchiveSource>(*row_.source));
    if (contains(row_.releases.front().url, "{") || contains(url_for(row_.url_pattern, "1"), "{")) {
      throw url.where.error(
          "this URL has a placeholder that nothing fills in",
          "list versions under `releases`, and use {version}, {version_}, {major}, {minor} or {patch}");
    }
    std::ranges::stable_sort(row_.releases, {}, [](const ArchiveSource& one) { return Version::parse(one.version); });
    row_.source = row_.releases.back();
  }

  // It is a checksum, or nothing, or a map that may have a URL too.
  [[nodiscard]] ArchiveSource read_release(const Value& release) const {
    if (!Version::parse(release.key)) throw release.key_at.error(fmt::format("'{}' is not a version", release.key));
    Value entry = Value::map_of({*source_keys_.find("url"), Value::of("version", release.key)});
    entry.where = entry.children.back().where = release.key_at;
    if (release.kind == Value::Kind::scalar) {
      entry.children.emplace_back(release).key = "sha256";
    } else {
      Fields fields(release);
      for (const char* known : {"url", "sha256"}) static_cast<void>(fields.find(known));
      fields.refuse_unknown();
      entry.merge(release);
    }
    entry.find("url")->scalar = url_for(entry.find("url")->text(), release.key);
    return std::get<ArchiveSource>(read_entry(entry, scope_).source);
  }

  [[nodiscard]] RowKeys read_keys(Value map) const {
    const Value versions = map.take("versions").value_or(Value{});
    RowKeys keys{.always = checked_keys(map)};
    for (const Value& member : versions.members()) {
      const Value range{.kind = Value::Kind::scalar, .scalar = member.key, .where = member.key_at};
      keys.by_version.emplace_back(range.parsed(Range::parse), checked_keys(member));
    }
    return keys;
  }

  // The result is a map without a key of its own, and its `needs` is a list.
  [[nodiscard]] Value checked_keys(const Value& map) const {
    Value keys = Value::map_of(map.members());
    for (const char* key :
         {"as", "indirect", "group", "provided", "patches", "path", "git", "url", "ref", "version", "rev", "sha256"}) {
      if (const Value* value = keys.find(key)) {
        throw value->key_at.error(fmt::format("a row cannot have '{}' here", key),
                                  "a row has one source, at its top, and no file but itself");
      }
    }
    static_cast<void>(needs_in(keys));
    if (Value* needs = keys.find("needs")) needs->merge(Value::list_of("", {}));
    Value entry = row_.source ? source_keys_ : Value::map_of({Value::of("provided", row_.name)});
    entry.merge(keys);
    entry.take("needs");
    static_cast<void>(read_entry(entry, scope_));
    return keys;
  }

  void read_features(const Value& features) {
    if (!row_.source) throw features.key_at.error("a library that comes from the machine has no features");
    for (Value feature : features.members()) {
      const auto listed = feature.take("names");
      for (const std::string& name :
           listed ? read_names(*listed) : Strings{checked_name(feature.key, feature.key_at)}) {
        Value keys = with_feature_name(feature, name);
        std::string description = read_summary(keys.take("description"));
        row_.features.push_back({name, std::move(description), read_keys(std::move(keys))});
      }
    }
  }

  Value document_;
  EntryScope scope_;
  Value source_keys_ = Value::map_of({});
  Row row_;
};

}  // namespace

Row parse_row(const std::string& bytes, const fs::path& file) { return RowReader(bytes, file).read(); }

}  // namespace stax

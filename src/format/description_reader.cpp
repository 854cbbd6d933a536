#include "format/description_reader.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/file.h"
#include "base/text.h"
#include "model/manifest.h"

namespace stax {
namespace {

// Applies `read` to each item of the list under `key`, where one scalar counts as a list.
template <typename Reader>
Strings read_each(Fields& fields, std::string_view key, const Reader& read) {
  const Value* list = fields.find(key);
  if (list == nullptr) return {};
  Strings all;
  for (const Value& item : list->one_or_more()) all.push_back(read(item));
  return all;
}

std::string read_line(const Value& value) {
  if (std::ranges::any_of(value.text(), is_control)) {
    throw value.where.error(fmt::format("'{}' holds a control character, which no build tool can carry", value.scalar));
  }
  return value.scalar;
}

bool is_identifier(std::string_view text) { return is_word(text, "_") && !is_digit(text.front()); }

std::string read_define(const Value& value) {
  const std::string define = read_line(value);
  if (!is_identifier(std::string_view(define).substr(0, define.find_first_of("=(")))) {
    throw value.where.error(fmt::format("'{}' is not a define", define), "write NAME or NAME=value, without -D");
  }
  return define;
}

std::string read_link(const Value& value) {
  if (read_line(value).empty()) throw value.where.error("a library to link needs a name");
  return value.scalar;
}

std::map<std::string, Strings> read_needs(Fields& fields) {
  std::map<std::string, Strings> needs;
  for (const char* kind : {"binaries", "pkgConfig", "apt", "brew", "pip", "npm", "cargo"}) {
    if (Strings names = read_each(fields, kind, read_line); !names.empty()) needs[kind] = std::move(names);
  }
  return needs;
}

SystemNeeds read_system(const Value& value) {
  Fields fields(value);
  SystemNeeds system{.required = read_needs(fields)};
  if (const Value* optional = fields.find("optional")) {
    Fields optional_fields(*optional);
    system.optional = read_needs(optional_fields);
    optional_fields.refuse_unknown();
  }
  fields.refuse_unknown();
  return system;
}

Usage read_usage(Fields& fields) {
  Usage usage{.includes = read_each(fields, "includes", read_inner_path),
              .defines = read_each(fields, "defines", read_define)};
  if (const Value* deps = fields.find("deps")) usage.deps = deps->texts();
  return usage;
}

std::string read_alias(const Value& value) {
  Strings parts;
  for (const std::string_view part : split(value.text(), ':')) {
    if (!part.empty()) parts.emplace_back(part);
  }
  if (parts.size() < 2 || join(parts, "::") != value.scalar || !std::ranges::all_of(parts, is_valid_name)) {
    throw value.where.error(fmt::format("'{}' is not the name of a target in a namespace", value.scalar),
                            "write it like SQLite::SQLite3");
  }
  return value.scalar;
}

std::string read_source_pattern(const Value& value) {
  if (!value.text().starts_with('!')) return read_inner_path(value);
  Value left_out = value;
  left_out.scalar.erase(0, 1);
  return '!' + read_inner_path(left_out);
}

TargetDescription read_target(const Value& value) {
  Fields fields(value);
  TargetDescription target{.shared = read_usage(fields),
                           .aliases = read_each(fields, "aliases", read_alias),
                           .sources = read_each(fields, "sources", read_source_pattern),
                           .link = read_each(fields, "link", read_link),
                           .exported = fields.flag("exported", true),
                           .where = value.key_at};
  if (const Value* library = fields.find("library")) {
    if (!target.sources.empty()) throw library->key_at.error("a target has 'sources' or a 'library', not both");
    target.library = read_inner_path(*library);
  }
  if (const Value* standard = fields.find("std")) {
    const Strings standards{"90", "98", "99", "11", "14", "17", "20", "23", "26"};
    target.standard = standards[standard->choice(standards)];
  }
  if (const Value* own = fields.find("private")) {
    Fields own_fields(*own);
    target.own = read_usage(own_fields);
    own_fields.refuse_unknown();
  }
  if (const Value* system = fields.find("system")) target.system = read_system(*system);
  fields.refuse_unknown();
  return target;
}

// Reads the map of targets or of tools.
template <typename Reader>
auto read_named(const Value& value, const Reader& read) {
  std::map<std::string, decltype(read(value))> named;
  for (const Value& member : value.members()) {
    if (member.key == "files") {
      throw member.key_at.error("'files' is a reserved name", "give it another: every package has a 'files' already");
    }
    named.emplace(checked_name(member.key, member.key_at), read(member));
  }
  return named;
}

EnvironmentChanges read_environment(const Value& value) {
  EnvironmentChanges changes;
  for (const Value& member : value.members()) {
    if (!is_identifier(member.key)) {
      throw member.key_at.error(fmt::format("'{}' is not the name of an environment variable", member.key),
                                "use letters, digits and '_'");
    }
    const Strings texts = member.kind == Value::Kind::list ? member.texts() : Strings{member.text()};
    if (join(texts, "").find('\0') != std::string::npos) throw member.where.error("a variable cannot hold a zero byte");
    if (member.kind == Value::Kind::list) {
      changes[member.key] = texts;
    } else {
      changes[member.key] = texts.front();
    }
  }
  return changes;
}

// `separator` is what the build system puts between the items of a list.
std::map<std::string, std::string> read_options(Fields& fields, std::string_view separator) {
  std::map<std::string, std::string> values;
  if (const Value* options = fields.find("options")) {
    for (const Value& option : options->members()) {
      Strings items;
      for (const Value& item : option.kind == Value::Kind::list ? option.one_or_more() : std::span(&option, 1))
        items.push_back(read_line(item));
      values[checked_name(option.key, option.key_at)] = join(items, separator);
    }
  }
  return values;
}

CMakeSettings read_cmake(const Value& value) {
  Fields fields(value);
  CMakeSettings cmake{
      .install = fields.flag("install"), .system = fields.flag("system", true), .native = fields.flag("native")};
  if (const Value* package = fields.find("package")) cmake.package = checked_name(package->text(), package->where);
  cmake.options = read_options(fields, ";");
  fields.refuse_unknown();
  return cmake;
}

MesonSettings read_meson(const Value& value) {
  Fields fields(value);
  MesonSettings meson{read_options(fields, ",")};
  fields.refuse_unknown();
  return meson;
}

std::string read_make_target(const Value& value) {
  if (!is_word(value.text(), "_.+-/") || value.scalar.starts_with('-')) {
    throw value.where.error(fmt::format("'{}' is not the name of a make target", value.scalar),
                            "write one name, such as install_sw");
  }
  return value.scalar;
}

AutotoolsSettings read_autotools(const Value& value) {
  Fields fields(value);
  AutotoolsSettings autotools{.options = read_each(fields, "options", read_line)};
  if (const Value* script = fields.find("script")) autotools.script = read_inner_path(*script);
  if (const Value* install = fields.find("install")) autotools.install = read_make_target(*install);
  fields.refuse_unknown();
  return autotools;
}

MakeSettings read_make(const Value& value) {
  Fields fields(value);
  MakeSettings make{.targets = read_each(fields, "targets", read_make_target),
                    .options = read_each(fields, "options", read_line)};
  if (const Value* install = fields.find("install")) make.install = read_make_target(*install);
  fields.refuse_unknown();
  return make;
}

// "name", or "sub/folder:name".
std::string read_bazel_target(const Value& value) {
  const std::string& label = value.text();
  const std::size_t colon = label.find(':');
  if (colon != std::string::npos) {
    for (const std::string_view folder : split(std::string_view(label).substr(0, colon), '/')) {
      static_cast<void>(checked_name(std::string(folder), value.where));
    }
  }
  static_cast<void>(checked_name(label.substr(colon + 1), value.where));
  return label;
}

BazelSettings read_bazel(const Value& value) {
  Fields fields(value);
  BazelSettings bazel{.targets = read_each(fields, "targets", read_bazel_target)};
  if (const Value* target = fields.find("default")) bazel.default_target = read_bazel_target(*target);
  if (const Value* from = fields.find("from")) bazel.from_cmake = from->choice(Strings{"bazel", "cmake"}) == 1;
  fields.refuse_unknown();
  return bazel;
}

Description read_build_keys(Fields& fields) {
  Description description;
  if (const Value* value = fields.find("targets")) description.targets = read_named(*value, read_target);
  if (const Value* value = fields.find("tools")) description.tools = read_named(*value, read_inner_path);
  if (const Value* value = fields.find("env")) description.env = read_environment(*value);
  if (const Value* value = fields.find("privateEnv")) description.private_env = read_environment(*value);
  if (const Value* value = fields.find("cmake")) description.cmake = read_cmake(*value);
  if (const Value* value = fields.find("meson")) description.meson = read_meson(*value);
  if (const Value* value = fields.find("autotools")) description.autotools = read_autotools(*value);
  if (const Value* value = fields.find("make")) description.make = read_make(*value);
  if (const Value* value = fields.find("system")) description.system = read_system(*value);
  return description;
}

std::vector<PlatformDescription> read_by_platform(const Value& value) {
  std::vector<PlatformDescription> parts;
  for (const Value& member : value.members()) {
    const bool is_negated = member.key.starts_with('!');
    const Value platform{
        .kind = Value::Kind::scalar, .scalar = member.key.substr(is_negated ? 1 : 0), .where = member.key_at};
    Fields fields(member);
    PlatformDescription part{platform.parsed(Platform::parse), is_negated, read_build_keys(fields)};
    fields.refuse_unknown();
    if (std::ranges::count(parts, part.key(), &PlatformDescription::key) > 0)
      throw member.key_at.error(fmt::format("{} is named twice", part.key()), "keep one of the two");
    parts.push_back(std::move(part));
  }
  std::ranges::sort(parts, {}, &PlatformDescription::key);
  return parts;
}

void refuse_shared_names(const Description& description) {
  if (!description.targets || !description.tools) return;
  for (const auto& [name, target] : *description.targets) {
    if (description.tools->contains(name))
      throw target.where.error(fmt::format("'{}' names both a target and a tool", name), "rename one of them");
  }
}

}  // namespace

std::string checked_name(const std::string& name, const Location& where) {
  if (!is_valid_name(name)) {
    throw where.error(fmt::format("'{}' is not a valid name", name),
                      fmt::format("use letters, digits, '.', '_', '+' and '-', as in '{}'", to_valid_name(name)));
  }
  return name;
}

Strings read_names(const Value& list) {
  Strings names;
  for (const Value& item : list.one_or_more()) names.push_back(checked_name(item.text(), item.where));
  return names;
}

std::string read_inner_path(const Value& value) {
  std::string path = typed_path(read_line(value)).lexically_normal().generic_string();
  if (path.empty() || !stays_inside(path)) {
    throw value.where.error(fmt::format("'{}' is not a path inside the package", value.scalar),
                            "write it relative to the package's root, without '..'");
  }
  if (path.ends_with('/')) path.pop_back();
  return path;
}

Description read_description(Fields& fields) {
  Description description = read_build_keys(fields);
  if (const Value* value = fields.find("bazel")) description.bazel = read_bazel(*value);
  if (const Value* value = fields.find("byPlatform")) description.by_platform = read_by_platform(*value);
  refuse_shared_names(description);
  for (const PlatformDescription& part : description.by_platform) {
    if (!part.is_for_all_others) refuse_shared_names(description.for_platform(part.platform));
  }
  return description;
}

}  // namespace stax

#include "import/vcpkg_manifest.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "base/text.h"
#include "import/json_document.h"
#include "import/platform_expression.h"
#include "import/vcpkg_registries.h"

namespace stax {
namespace {

std::string json_text(const Value& object, std::string_view key) {
  return json_member(object, key, Value::Kind::scalar).scalar;
}

// A dependency or a feature is a name, or an object that has one.
Value as_named_object(const Value& item) {
  Value object = item;
  if (item.kind == Value::Kind::scalar)
    object = {.kind = Value::Kind::map, .children = {Value::of("name", item.scalar)}, .where = item.where};
  const std::string name = json_text(object, "name");
  if (name.empty()) throw item.where.error("this has no name", "give it a \"name\"");
  if (!is_word(name, "-_."))
    throw item.where.error(fmt::format("'{}' is not a name", name), "write only letters, digits and hyphens");
  return object;
}

std::string platform_expression_of(const Value& object) {
  const Value expression = json_member(object, "platform", Value::Kind::scalar);
  static_cast<void>(expression.parsed(platforms_of_expression));
  return std::string(trim(expression.scalar));
}

std::string both_expressions(const std::string& one, const std::string& other) {
  return one.empty() || other.empty() ? one + other : fmt::format("({}) & ({})", one, other);
}

// What follows a '#' counts the changes to the port, and not those to the library.
std::string without_port_version(const std::string& version) { return std::string(split_once(version, '#').first); }

class VcpkgReader {
 public:
  VcpkgReader(const fs::path& file, const std::vector<fs::path>& overlays, Findings& findings)
      : manifest_(read_json_object(file)), registries_(manifest_, file.parent_path(), overlays), findings_(findings) {}

  void run() {
    for (const Value& item : json_member(manifest_, "overrides", Value::Kind::list).children) read_override(item);
    const Value features = json_member(manifest_, "features", Value::Kind::map);
    turn_on(json_member(manifest_, "default-features", Value::Kind::list), {}, features);
    read_dependencies(manifest_, {}, features);
    for (const Value& feature : features.children) {
      if (names_tests(feature.key)) read_feature(feature, {.is_for_tests = true}, features);
    }
    for (const Value& feature : features.children) read_feature(feature, {.is_on = false}, features);
    for (auto& [name, wanted] : overrides_) {
      if (std::ranges::count(ports_, name) == 0) findings_.wanted.push_back(std::move(wanted));
    }
  }

 private:
  // When the dependencies of a part of the manifest count.
  struct Condition {
    std::string platform;
    bool is_on = true;
    bool is_for_tests = false;
  };

  [[nodiscard]] WantedLibrary port(const Value& object) const {
    WantedLibrary wanted{.where = object.find("name")->where, .name = to_lower(json_text(object, "name"))};
    if (wanted.where.line == 0) wanted.where = object.where;
    if (const std::string origin = registries_.private_origin_of(wanted.name); !origin.empty())
      wanted.obstacle = "it is a private port, from " + origin + "; add it by its URL";
    return wanted;
  }

  void read_override(const Value& item) {
    WantedLibrary wanted = port(as_named_object(expect_json(item, Value::Kind::map)));
    for (const char* key : {"version", "version-semver", "version-date", "version-string"}) {
      if (wanted.version.empty()) wanted.version = without_port_version(json_text(item, key));
    }
    if (wanted.version.empty()) throw item.where.error("this override has no version", "give it a \"version\"");
    wanted.demand = WantedLibrary::Demand::version_only;
    overrides_.emplace(wanted.name, wanted);
  }

  void turn_on(const Value& names, const Condition& outer, const Value& features) {
    for (const Value& item : names.children) {
      const Value named = as_named_object(item);
      const std::string name = json_text(named, "name");
      const Value* feature = features.find(name);
      if (feature == nullptr && name != "core")
        throw item.where.error(fmt::format("the manifest has no feature '{}'", name), "add it under \"features\"");
      const Condition condition{both_expressions(outer.platform, platform_expression_of(named)), outer.is_on,
                                outer.is_for_tests || names_tests(name)};
      if (feature != nullptr && outer.is_on) read_feature(*feature, condition, features);
    }
  }

  void read_feature(const Value& feature, const Condition& condition, const Value& features) {
    if (feature.key.starts_with('$') || std::ranges::count(read_features_, feature.key) > 0) return;
    read_features_.push_back(feature.key);
    read_dependencies(feature, condition, features);
  }

  void read_dependencies(const Value& part, const Condition& outer, const Value& features) {
    for (const Value& item : json_member(part, "dependencies", Value::Kind::list).children) {
      const Value dependency = as_named_object(item);
      const std::string name = json_text(dependency, "name");
      Condition condition = outer;
      condition.platform = both_expressions(outer.platform, platform_expression_of(dependency));
      if (name == json_text(manifest_, "name")) {
        turn_on(json_member(dependency, "features", Value::Kind::list), condition, features);
      } else if (!name.starts_with("vcpkg-")) {  // These only help ports to build.
        read_dependency(dependency, condition);
      }
    }
  }

  void read_dependency(const Value& dependency, const Condition& condition) {
    WantedLibrary wanted = port(dependency);
    ports_.push_back(wanted.name);
    for (const Value& member : dependency.children) {
      if (!is_listed("name features default-features host platform version>= $*", member.key))
        findings_.omissions.push_back(
            {member.where, wanted.name, fmt::format("a dependency has no key '{}'", member.key)});
    }
    const auto platforms = platforms_of_expression(condition.platform);
    if (!platforms || !condition.is_on) wanted.demand = WantedLibrary::Demand::conditional;
    wanted.platforms = platforms.value_or(Strings{});
    wanted.is_for_tests = condition.is_for_tests;
    wanted.is_tool = dependency.find("host") != nullptr && dependency.find("host")->boolean();
    if (const std::string least = json_text(dependency, "version>="); !least.empty())
      wanted.version = ">=" + without_port_version(least);
    if (const auto pinned = overrides_.find(wanted.name); pinned != overrides_.end())
      wanted.version = pinned->second.version;
    for (const Value& item : json_member(dependency, "features", Value::Kind::list).children) {
      const Value feature = as_named_object(item);
      const std::string name = json_text(feature, "name");
      if (platforms_of_expression(both_expressions(condition.platform, platform_expression_of(feature))) != platforms) {
        wanted.omissions.push_back(
            {item.where, wanted.name, fmt::format("the feature {} is for some platforms", name)});
      } else if (name != "core") {
        wanted.features.push_back(name);
      }
    }
    findings_.wanted.push_back(std::move(wanted));
  }

  Value manifest_;
  VcpkgRegistries registries_;
  Findings& findings_;
  std::map<std::string, WantedLibrary> overrides_;
  Strings ports_;
  Strings read_features_;
};

}  // namespace

void read_vcpkg_manifest(const fs::path& file, const std::vector<fs::path>& overlays, Findings& findings) {
  VcpkgReader(file, overlays, findings).run();
}

}  // namespace stax

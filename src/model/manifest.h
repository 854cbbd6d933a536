#pragma once

#include <stax/reference.h>

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/fs.h"
#include "model/description.h"
#include "model/platform.h"
#include "model/source.h"
#include "model/trust_rule.h"

namespace stax {

// Whom an edge carries a dependency to. The default is `public`.
struct Visibility {
  bool self = true;
  bool consumers = true;

  [[nodiscard]] bool sealed() const noexcept { return !self && !consumers; }
  // Where two paths meet, the more open wins.
  friend Visibility operator|(Visibility a, Visibility b) {
    return {.self = a.self || b.self, .consumers = a.consumers || b.consumers};
  }
  friend bool operator==(Visibility, Visibility) = default;
};

struct Patch {
  std::string name;
  std::string content;
  fs::path file;  // empty if it came inside a package's metadata
};

// Whether a package's sources become part of the consumer's build, or are compiled on their own and kept.
enum class BuildMode : std::uint8_t { subproject, cached };
// In that order.
[[nodiscard]] inline Strings build_mode_names() { return {"subproject", "cached"}; }

// Whether a package's libraries are static or shared.
enum class Linkage : std::uint8_t { archive, shared };
// In that order.
[[nodiscard]] inline Strings linkage_names() { return {"static", "shared"}; }

// How a package's sources are compiled. A key that was not written stays empty, so that a policy can fill it in.
struct BuildVariant {
  std::optional<Linkage> linkage;
  std::string configuration;  // such as Release

  // Takes from `lower` each key that this one does not have.
  void fill_from(const BuildVariant& lower) {
    if (!linkage) linkage = lower.linkage;
    if (configuration.empty()) configuration = lower.configuration;
  }
};

// What a consumer changes about a package.
struct Overlay {
  bool extract = false;
  std::optional<Strings> submodules;  // folders, of which "." is all; empty where they are declined
  std::string subdir;
  std::vector<Patch> patches;
  std::optional<Strings> needs;  // packages that are declared beside it, by their names there
  Strings aliases;               // further names by which builds may look for it
  std::string license;
  std::string cpe;
  std::optional<BuildMode> build;
  BuildVariant variant;
  Description description;
};

// One item of `packages`.
struct Entry {
  Source source;
  std::string as;
  Visibility visibility;
  bool optional = false;
  bool peer = false;
  bool tool = false;
  bool indirect = false;            // it is there only because other packages need it
  Strings groups;                   // if there are any, it is there only for a build that asks for one of them
  std::vector<Platform> platforms;  // empty for all
  std::vector<Platform> excluded_platforms;
  std::string label;  // the version of a git entry that has a `rev`
  Overlay overlay;
  std::optional<Digest> recorded;  // what the publisher resolved it to
  std::string recorded_commit;
  Location where;
  bool implied = false;  // by a workspace, and not written

  [[nodiscard]] bool is_for(const Platform& platform) const {
    return (platforms.empty() || best_match(platforms, platform)) && !best_match(excluded_platforms, platform);
  }
};

// The groups that one build asks for.
struct GroupChoice {
  Strings names;
  bool all = false;

  [[nodiscard]] bool takes(const Entry& entry) const;
};

struct Override {
  std::string origin;
  Source replacement;
  Location where;
  bool implied = false;
};

struct Policy {
  enum class Floating : std::uint8_t { allow, warn, deny };
  enum class Versions : std::uint8_t { fail, duplicate, priority };
  enum class Select : std::uint8_t { highest, lowest };
  enum class Order : std::uint8_t { declaration, level };
  enum class Undeclared : std::uint8_t { warn, deny };

  Floating floating = Floating::warn;
  Versions versions = Versions::fail;
  Select select = Select::highest;
  Order order = Order::declaration;
  Undeclared undeclared = Undeclared::warn;
  BuildMode build = BuildMode::subproject;
  BuildVariant variant;
};

struct WorkspaceGlob {
  std::string pattern;
  Location where;
};

inline constexpr int kDefaultPriority = 100;

// A stax.yaml, or what a published package keeps of one.
struct Manifest {
  fs::path file;  // empty for a published package, and for a folder that has none
  std::string name;
  std::string version;
  std::string registry;
  std::vector<Entry> entries;
  Description description;
  std::string summary;  // the key `description`
  std::string license;
  std::string source_url;
  int priority = kDefaultPriority;
  std::vector<Reference> conflicts;
  std::vector<WorkspaceGlob> workspace;
  std::vector<Override> overrides;
  std::vector<Entry> catalogs;
  Policy policy;
  fs::path layout;
  std::optional<Repository> build_cache;
  std::vector<TrustRule> trust;
};

// Package, target and tool names reach file systems, CMake and Bazel, so they keep to what all three can carry.
[[nodiscard]] bool is_valid_name(std::string_view name);
// `text` with an underscore for each character that a name cannot hold.
[[nodiscard]] std::string to_valid_name(std::string_view text);

// A project that depends on a package never sees its groups.
[[nodiscard]] std::vector<Entry> without_groups(std::vector<Entry> entries);

// What an entry calls its package, as far as its text tells: a local package may have a `name` of its own.
[[nodiscard]] std::string written_name(const Entry& entry);

}  // namespace stax

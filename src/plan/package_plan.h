#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "plan/selection.h"
#include "store/store.h"

namespace stax {

struct Dependency {
  std::string name;   // in this project
  std::string alias;  // in the package that declares it
  Visibility visibility;
  bool tool = false;
  Strings groups;  // of an edge of the root
};

// One target's use of another. Packages go by their names in this project.
struct Link {
  std::string package;
  std::string target;  // the package's own name stands for its default target
  Visibility visibility;

  friend bool operator==(const Link&, const Link&) = default;
};

struct RegistryContent {
  Repository repository;
  Content content;
};

struct LocalFolder {
  fs::path path;  // absolute
};

// A library that the machine supplies. It has no files of its own.
struct ProvidedLibrary {
  Strings ranges;      // of all its declarations
  SystemNeeds system;  // its modules, and what installs it

  // What this machine has, once it has been asked.
  Strings modules;
  std::string cmake_package;  // empty if CMake has neither a config file nor a module for it
  std::string cmake_folder;   // of the config file
  Strings compile_flags;
  Strings link_flags;
};

// Where the files of one build of a package are to be had: an alternative for each kind of `Source`.
using FileSource = std::variant<RegistryContent, GitSource, ArchiveSource, LocalFolder, ProvidedLibrary>;

// All that is decided about one build of a package before its files are seen. It stands alone: nothing in it points
// into the graph.
struct PackagePlan {
  std::string name;
  std::string published_name;
  std::string key;
  std::string version;
  Digest digest;
  std::string declared_at;  // with the path that leads to it, for error messages

  std::string origin;
  std::string overridden_to;  // the key of what took the place of `key`, if something did
  FileSource files = LocalFolder{};

  Overlay overlay;  // its description is the package's own, overlaid by its consumers'
  std::vector<Dependency> dependencies;
  Strings unused_aliases;  // declared, but not in this build: `deps` may name them, to no effect
  std::map<std::string, std::vector<Link>> links;  // of each described target
  std::vector<Link> default_links;                 // for a package without described targets

  Platform platform;
  bool for_target = true;
  bool for_host = false;
  bool linked = true;

  [[nodiscard]] const Description& description() const noexcept { return overlay.description; }
  [[nodiscard]] std::string reference() const {
    return overridden_to.empty() ? key : overridden_to + ", overridden from " + key;
  }
  [[nodiscard]] bool is_local() const noexcept { return std::holds_alternative<LocalFolder>(files); }
  // Null unless it comes from the machine.
  [[nodiscard]] const ProvidedLibrary* provided() const noexcept { return std::get_if<ProvidedLibrary>(&files); }
  [[nodiscard]] bool is_used_in_place() const noexcept { return is_local() && overlay.patches.empty(); }
  [[nodiscard]] fs::path root_within(const fs::path& tree) const {
    return overlay.subdir.empty() || overlay.subdir == "." ? tree : tree / overlay.subdir;
  }
  [[nodiscard]] CMakeSettings cmake() const { return description().cmake.value_or(CMakeSettings{}); }
  [[nodiscard]] BazelSettings bazel() const { return description().bazel.value_or(BazelSettings{}); }
  [[nodiscard]] bool has_tool(const std::string& tool) const {
    return description().tools && description().tools->contains(tool);
  }
  [[nodiscard]] std::string sealed_notice() const { return name + " is sealed: it is fetched, but cannot be linked"; }
  // What linking "the package" means: the described target named like it, else all that it exports.
  [[nodiscard]] Strings default_targets() const;
};

// One for each package of the selection, in the same order.
[[nodiscard]] std::vector<PackagePlan> plan_packages(const Graph& graph, const Selection& selection,
                                                     const Platforms& platforms);

// For a look at a package outside any project, so without its dependencies. Nothing if it has no such build.
[[nodiscard]] std::optional<PackagePlan> plan_alone(const Source& source, const Package& package,
                                                    const Platform& platform, const Overlay& asked = {});

// Where the host and the target each have a build of a package, the two share a name.
[[nodiscard]] std::optional<std::size_t> find_build(std::span<const PackagePlan> packages, const std::string& name,
                                                    bool on_host);

// Drops the packages that those of these names neither depend on nor link.
void keep_needed(std::vector<PackagePlan>& packages, const Strings& names);

// The edges of the root or of a package, with those that lead to the same package merged.
[[nodiscard]] std::vector<Dependency> dependencies_of(const Graph& graph, const std::vector<const Edge*>& edges);

}  // namespace stax

#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "model/description.h"
#include "model/platform.h"
#include "plan/package_files.h"

namespace stax {

// Paths in a CMakeProject start at one of these, which stand for the package's root and for its binary folder.
inline constexpr std::string_view kSourceRoot = "/source";
inline constexpr std::string_view kBinaryRoot = "/binary";

// A target that a package's own files define.
struct CMakeTarget {
  enum class Type : std::uint8_t { static_library, shared_library, interface_library, object_library, program, other };

  std::string name;
  Type type = Type::other;
  std::string output_name;  // empty if it is `name`
  std::string export_name;  // likewise
  std::string folder;       // where it is defined, relative to the package's root
  Strings aliases;
  Strings links;
  Strings includes;  // those that it passes on
  Strings private_includes;
  bool installed = false;
  bool excluded_from_all = false;
  bool passes_on_options = false;
  bool is_linkable = true;  // not if it links a target that only the package's tests define

  [[nodiscard]] bool is_binary_library() const { return type == Type::static_library || type == Type::shared_library; }
  [[nodiscard]] bool is_library() const { return is_binary_library() || type == Type::interface_library; }
};

struct CMakeOption {
  std::string name;
  std::string default_value;  // empty if it is not known
  std::string extra_off;      // for tests, examples and the like: the value that leaves them out
};

// Something that a build looks for.
struct BuildLookup {
  enum class Kind : std::uint8_t { package, pkg_config, library, header, fetch_content, target };

  Kind kind = Kind::package;
  std::string name;
  bool required = false;
  std::string version;          // a range, or nothing for any
  Strings alternatives;         // any of these does as well
  std::string option;           // such as WITH_ZLIB=ON, without which it is not looked for; empty if that is not known
  bool is_worth_naming = true;  // a step of a find module is not, nor what only a test looks for
};

// Programs that an option adds by default, and that require more than the package's libraries do.
struct OptionalPart {
  std::string option;
  std::vector<BuildLookup> requirements;
  Strings programs;
  bool is_for_users = false;  // one of the programs is installed, or is no test or example
};

// A header, or a folder of them, and where it is installed below the include folder.
struct InstalledHeader {
  std::string from;
  std::string to;
  bool is_folder = false;
};

// A place where the name of a target is written.
struct TargetMention {
  std::string file;  // relative to the package's root
  std::size_t offset = 0;
};

// What a package's CMake files say, as far as that can be told without running them.
struct CMakeProject {
  std::string folder;  // of its top CMakeLists.txt, relative to the package's root
  std::string name;
  std::string version;
  Strings config_packages;
  Strings pkg_config_modules;
  Strings namespaces;  // of its exported targets, such as "fmt::"
  std::vector<CMakeTarget> targets;
  std::vector<CMakeOption> options;
  std::vector<OptionalPart> optional_parts;
  Strings unmentioned_options;  // of those that it is given
  Strings shared_variables;     // cached for its users, or for the functions that it offers
  std::vector<BuildLookup> lookups;
  Strings downloads;  // other than through FetchContent
  std::vector<InstalledHeader> headers;
  bool knows_all_headers = true;
  std::vector<TargetMention> common_targets;  // see find_common_targets
  Strings missing_resources;                  // Windows resource scripts that it lists, and does not have
  Strings missing_folders;                    // that it probably adds, such as submodules
  bool asks_git = false;                      // about the repository that it takes itself to be in
  bool compiles_outer_sources = false;        // a library may have sources outside `folder`
  bool sets_parent_scope = false;
  bool read_whole = true;  // false if its code takes too long to follow
};

// All that the reading of a project depends on, besides its files.
struct CMakeQuery {
  std::string folder;
  Strings names;  // of the package
  std::map<std::string, std::string> options;
  Platform platform;
};

[[nodiscard]] CMakeProject read_cmake_project(const PackageFiles& files, const CMakeQuery& query);

// Its lookups, each with the option that guards it, and those that another value of an option would add. It reads the
// project once more for each option, so it is only for people who ask.
[[nodiscard]] std::vector<BuildLookup> lookups_by_option(const PackageFiles& files, const CMakeQuery& query,
                                                         const CMakeProject& project);

// Those of its description, and for each extra that they leave out, the value that turns it off.
[[nodiscard]] std::map<std::string, std::string> cmake_options(const PackagePlan& package, const CMakeProject& project);

// The options that a user might turn off if the project does not build.
[[nodiscard]] Strings switches_that_are_on(const PackagePlan& package, const CMakeProject& project);

// Creates them, empty, in a copy of the package. Redistributed sources often lack them. No compiler reads them here,
// but CMake wants each file that a target lists.
void add_missing_resources(const fs::path& copy, const CMakeProject& project);

// Whether the CMake code of the project in `files` runs this target, or asks for its file.
[[nodiscard]] bool runs_target(const PackageFiles& files, std::string_view target);

}  // namespace stax

#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/file.h"
#include "buildfiles/cmake_project.h"
#include "format/document.h"
#include "model/source.h"

// What every reader of a format gives. No reader knows the catalogue or the manifest.
namespace stax {

// Something that is not translated.
struct Omission {
  Location where;
  std::string name;  // of the library that it is about, if there is one
  std::string reason;
};

// A name with a value, such as a CMake variable.
struct Setting {
  std::string name;
  std::optional<std::string> value;  // nothing if it depends on the machine
  Location where;
};

// One place where a project's files ask for a library.
struct WantedLibrary {
  // Each says more about the library than those before it.
  enum class Kind : std::uint8_t {
    lookup,  // a build looks for it
    name,    // another package manager is to install it
    pin,     // it has a source of its own
  };
  enum class Demand : std::uint8_t {
    version_only,  // it sets the version of what others need
    conditional,   // under a condition that probably does not hold
    optional,
    declared,  // for whoever may ask for it
    required,
  };
  enum class Build : std::uint8_t { always, with_cmake_lists, never };

  Location where;
  std::string name;
  Kind kind = Kind::name;
  Demand demand = Demand::required;
  std::string obstacle;  // why it cannot be added; no library of the catalogue may then take its place
  bool is_for_tests = false;
  bool is_tool = false;
  Strings platforms;                // empty for all
  std::vector<Omission> omissions;  // of what is lost if it is added

  // Of a lookup or a name.
  BuildLookup::Kind lookup_kind = BuildLookup::Kind::package;
  Strings alternatives;
  std::string version;  // or a range; for a pin, it is a label
  Strings features;     // or the components that it is to have
  std::optional<bool> is_shared;

  // Of a pin.
  std::optional<Source> source;
  Build build = Build::always;
  std::string subdir;
  std::optional<Strings> submodules;  // nothing for all
  std::vector<fs::path> patches;
  std::vector<Setting> options;
  std::vector<Setting> variables;  // those of them that the package reads are options too
  std::string fallback_for;        // the package whose find module fetches it
};

// A name on one of the project's link lines.
struct LinkedName {
  std::string name;
  Location where;
  bool is_for_tests = false;
};

struct Findings {
  std::vector<WantedLibrary> wanted;
  std::vector<Omission> omissions;
  std::vector<LinkedName> links;
};

// The file is named as the user would type it.
[[nodiscard]] Location line_in(const fs::path& file, std::size_t line);
// As plain_text() gives it. Throws if there is no such file.
[[nodiscard]] std::string read_project_text(const fs::path& file);
// Whether a folder, a target, an option or a feature of this name is about tests.
[[nodiscard]] bool names_tests(std::string_view name);

// The systems for which conditions are worked out.
[[nodiscard]] inline Strings main_systems() { return {"linux", "darwin", "windows"}; }
// The `platforms` of what is wanted on these of them.
[[nodiscard]] Strings platforms_for(const Strings& systems);

}  // namespace stax

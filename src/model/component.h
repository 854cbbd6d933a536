#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "model/language.h"
#include "model/manifest.h"

// A component is a library as its user gets it, whichever build system made it and whichever build tool links it. The
// word is that of the Common Package Specification.
//
// Readers fill components from CMake's report, from .pc files and from descriptions. Writers spell them for CMake,
// pkg-config and Bazel. A component names the others that it links, and does not copy what they pass on. So a build
// tool sees the same graph as in the package's own build, and orders the link line as it would there.
//
// A path is relative to the package's root, unless it is the machine's.
namespace stax {

// One thing that a source is compiled with.
struct CompileItem {
  enum class Kind : std::uint8_t {
    include_folder,
    define,              // NAME or NAME=VALUE
    option,              // as the compiler takes it
    precompiled_header,  // a path, or a name in angle brackets or quotes
    feature,             // one of CMake's, such as cxx_std_17
    source,              // a source or an object that the user takes for its own
  };

  Kind kind = Kind::option;
  std::string value;
  Strings arguments;    // the words that must stay behind an option
  Languages languages;  // empty for all
  // The generator expression that gave the value, if the result depends on the target that uses it. CMake gets the
  // expression. Other tools get the value, which is that for a program, and may be empty.
  std::string expression;

  [[nodiscard]] bool is_path() const {
    const bool is_name = value.starts_with('<') || value.starts_with('"');
    return !value.empty() &&
           (kind == Kind::include_folder || kind == Kind::source || (kind == Kind::precompiled_header && !is_name));
  }
  friend bool operator==(const CompileItem&, const CompileItem&) = default;
};

inline constexpr std::string_view kWholeArchive = "WHOLE_ARCHIVE";
inline constexpr std::string_view kRescan = "RESCAN";

// One item of a link line.
struct LinkItem {
  enum class Kind : std::uint8_t {
    component,
    file,
    library,  // a name that the linker looks for
    framework,
    folder,    // the linker looks there for libraries
    run_path,  // the loader looks there
    option,    // a flag that holds for the whole link
    flag,      // a flag that acts on the items after it
    whole_begin,
    whole_end,
    group_begin,  // the linker searches a group's archives until nothing more is found
    group_end,
  };
  // CMake lets a library put items on the link lines of its users in further ways than the usual one.
  enum class Role : std::uint8_t { usual, compile_only, direct, not_direct };

  Kind kind = Kind::component;
  std::string value;    // the name of a component, a path or a flag
  std::string package;  // of a component
  Strings arguments;
  Visibility visibility;  // without `consumers`, users link it and get none of its headers
  std::string feature;    // of CMake's LINK_LIBRARY, or of LINK_GROUP for the items that enclose a group
  Role role = Role::usual;
  Languages languages;     // of the linker; empty for all
  std::string expression;  // as for a CompileItem

  [[nodiscard]] bool is_path() const { return !value.empty() && (kind == Kind::file || kind == Kind::folder); }
  friend bool operator==(const LinkItem&, const LinkItem&) = default;
};

struct Component {
  std::string name;
  Strings aliases;     // its other names in CMake, with the one that its users know best first
  Strings link_names;  // for -l and find_library()
  bool exported = true;

  std::string location;  // of its archive, its shared library or its import library
  std::string dll;       // that the import library stands for
  Strings objects;       // of an object library; only the targets that link it directly get them
  Languages link_languages;

  std::vector<CompileItem> compile;
  std::vector<LinkItem> link;
  std::map<std::string, std::string> cmake_properties;  // what only CMake has a word for

  // The user's build compiles these, with `private_compile` too.
  Strings sources;
  Strings cxx_modules;
  std::vector<CompileItem> private_compile;

  SystemNeeds system;
  std::string lacking;  // why it cannot be used on this machine, once `system` has been checked

  [[nodiscard]] Strings includes() const;
  [[nodiscard]] bool has_sources() const;
  [[nodiscard]] bool has_sources_in(Language language) const;
  // Whether it is nothing but other names for the components that it links.
  [[nodiscard]] bool only_forwards() const;
};

// Whether the name of a CMake target is like ZLIB::ZLIB.
[[nodiscard]] inline bool has_namespace(std::string_view name) { return name.find("::") != std::string_view::npos; }

// The values of the items of one kind, for whichever language.
[[nodiscard]] Strings values_of(const std::vector<CompileItem>& items, CompileItem::Kind kind);
[[nodiscard]] Strings values_of(const std::vector<LinkItem>& items, LinkItem::Kind kind);
// Appends an item for each value that has none yet.
void add_values(std::vector<CompileItem>& items, CompileItem::Kind kind, const Strings& values);

// The same line without `whole_begin` and `whole_end`. The libraries between them have the feature instead.
[[nodiscard]] std::vector<LinkItem> with_whole_archive_features(const std::vector<LinkItem>& line);
// A line that links these files, whichever needs which.
[[nodiscard]] std::vector<LinkItem> in_any_order(const Strings& files);

}  // namespace stax

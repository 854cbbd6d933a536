#pragma once

#include <map>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "model/location.h"
#include "model/platform.h"

namespace stax {

using Strings = std::vector<std::string>;

// What a package needs from the machine, by kind: "binaries", "pkgConfig", "apt" and so on.
struct SystemNeeds {
  std::map<std::string, Strings> required;
  std::map<std::string, Strings> optional;

  [[nodiscard]] bool empty() const noexcept { return required.empty() && optional.empty(); }
};

struct Usage {
  Strings includes;
  Strings defines;
  std::optional<Strings> deps;
};

struct TargetDescription {
  Usage shared;     // for the target and its consumers
  Usage own;        // under `private`
  Strings aliases;  // its other names in CMake
  Strings sources;  // patterns; one that starts with "!" leaves files out
  std::string library;
  std::string standard;
  Strings link;
  bool exported = true;
  SystemNeeds system;
  Location where;
};

// A string sets a variable; a list goes in front of it.
using EnvironmentChanges = std::map<std::string, std::variant<std::string, Strings>>;

struct CMakeSettings {
  std::map<std::string, std::string> options;
  std::string package;
  bool install = false;
  bool system = true;
  bool native = false;
};

struct MesonSettings {
  std::map<std::string, std::string> options;
};

struct AutotoolsSettings {
  Strings options;
  std::string script;   // empty for `configure`
  std::string install;  // a make target; empty for `install`
};

struct MakeSettings {
  Strings targets;      // none for the default one
  Strings options;      // such as NAME=VALUE
  std::string install;  // a make target; empty for `install`, if there is one
};

struct BazelSettings {
  Strings targets;             // each a name, or folder:name
  std::string default_target;  // likewise
  bool from_cmake = false;
};

struct PlatformDescription;

// How to use a package's files. A key that was not written stays empty, so that one description can overlay another.
struct Description {
  std::optional<std::map<std::string, TargetDescription>> targets;
  std::optional<std::map<std::string, std::string>> tools;
  std::optional<EnvironmentChanges> env;
  std::optional<EnvironmentChanges> private_env;
  std::optional<CMakeSettings> cmake;
  std::optional<MesonSettings> meson;
  std::optional<AutotoolsSettings> autotools;
  std::optional<MakeSettings> make;
  std::optional<BazelSettings> bazel;
  std::optional<SystemNeeds> system;
  std::vector<PlatformDescription> by_platform;  // the more general ones first

  // With the keys of `by_platform` that hold there merged in.
  [[nodiscard]] Description for_platform(const Platform& platform) const;

  // Takes from `lower` each key that this one does not have.
  void fill_from(const Description& lower) {
    if (!targets) targets = lower.targets;
    if (!tools) tools = lower.tools;
    if (!env) env = lower.env;
    if (!private_env) private_env = lower.private_env;
    if (!cmake) cmake = lower.cmake;
    if (!meson) meson = lower.meson;
    if (!autotools) autotools = lower.autotools;
    if (!make) make = lower.make;
    if (!bazel) bazel = lower.bazel;
    if (!system) system = lower.system;
  }
};

// Keys that hold on one platform, or on all but one.
struct PlatformDescription {
  Platform platform;
  bool is_for_all_others = false;
  Description description;

  [[nodiscard]] bool is_for(const Platform& wanted) const;
  // As it is written, such as "!windows".
  [[nodiscard]] std::string key() const;
};

}  // namespace stax

#pragma once

#include <map>
#include <string>

#include "base/environment.h"
#include "launcher/objects.h"
#include "model/description.h"
#include "model/language.h"
#include "toolchain/driver.h"

// The launcher is stax itself, started through a link. A build has a folder of this name, with the settings, the
// journal and folders of links. The name of such a folder tells what its links stand for.
namespace stax {

inline constexpr std::string_view kLaunchersFolder = "stax-launchers";

// Each link in these two stands for the program of its name on PATH. The first has those whose arguments matter, and
// a build may keep their paths. The second has all others.
inline constexpr std::string_view kToolLinks = "tools";
inline constexpr std::string_view kProgramLinks = "programs";
// Among the tools: it runs its arguments once a job slot is free.
inline constexpr std::string_view kSlotLink = "stax-in-slot";

// It has the objects of an earlier build.
inline constexpr std::string_view kEarlierObjects = "objects";
// While this folder exists, stax holds one job slot for the whole build. The folder has that slot.
inline constexpr std::string_view kHeldSlot = "held-slot";

// It is no valid address, so a program that has it as its proxy fails at once, and opens no connection.
inline constexpr std::string_view kRefusingProxy = "http://[denied-by-the-policy-of-stax";

// The folder of the link to a linker that builds run themselves.
inline constexpr std::string_view kLinkerLinks = "linker";

struct LaunchedCompiler {
  std::string language;  // by CMake's name
  bool is_linker = false;
  Strings launcher;  // the user's, such as ccache
  Strings command;
  Strings exact_header_flags;
  std::string include_note;  // see CompilerIdentity
  Strings flags;             // which go before the build's own
  Strings binding_flags;     // which go behind them
  Strings link_flags;        // likewise, if it links
};

struct LauncherSettings {
  Driver::Family family = Driver::Family::gnu;
  std::map<std::string, LaunchedCompiler> compilers;  // by the folder of their links
  std::map<std::string, std::string> environment;     // of the compilers, where the build's says nothing

  Strings c_hiding_flags;
  Strings cxx_hiding_flags;
  Strings link_hiding_flags;
  Strings hidden_folders;      // the compiler searches them anyway, so a flag that names one only undoes the hiding
  std::string library_folder;  // if it is set, a build that asks for the linker's folders is told only this one
  Strings system_flags;        // the project's; with any other, the hiding flags would name the wrong folders

  MovingFolders moving;  // without any, the launcher tells of no objects

  std::string slots_folder;
  std::size_t jobs = 1;
  bool refuses_downloads = false;

  [[nodiscard]] static LauncherSettings read(const fs::path& launchers_folder);
  void write(const fs::path& launchers_folder) const;
};

// With a PATH that leads to no launcher.
[[nodiscard]] Environment without_launchers(Environment environment);

}  // namespace stax

#pragma once

#include <set>
#include <string>

#include "compile/package_build.h"

// Puts stax's launcher between a build and the programs that it runs.
namespace stax {

// What the launchers of all builds of one run share: the job slots, and a link for each program on PATH.
class SharedLaunchers {
 public:
  SharedLaunchers(const fs::path& parent, std::size_t jobs, const Environment& environment);

  [[nodiscard]] fs::path slots() const { return folder_.path() / "slots"; }
  [[nodiscard]] fs::path program_links() const { return folder_.path() / "programs"; }
  [[nodiscard]] const fs::path& stax() const noexcept { return stax_; }
  [[nodiscard]] const std::set<std::string>& programs() const noexcept { return programs_; }

 private:
  TemporaryFolder folder_;
  fs::path stax_;
  std::set<std::string> programs_;  // the names of their files
};

// Makes the links, hides the machine, and sets the build's variables. `of_user` is the environment that stax runs in.
void set_up_launchers(PackageBuild& build, const SharedLaunchers& shared, const Environment& of_user);
// From now on the compilers see the whole machine, as they will in a user's build.
void stop_hiding(PackageBuild& build);

// What runs the compiler with no more than the build's own arguments.
[[nodiscard]] fs::path compiler_link(const PackageBuild& build, Language language);
// The same, but it adds the project's flags, for a build that cannot be relied on to pass them.
[[nodiscard]] fs::path compiler_link_with_flags(const PackageBuild& build, Language language);
// What runs its arguments in a job slot.
// Only where builds run the linker themselves.
[[nodiscard]] fs::path linker_link(const PackageBuild& build);
[[nodiscard]] fs::path slot_link(const PackageBuild& build);
[[nodiscard]] fs::path program_links(const PackageBuild& build);

// A configure writes down where it has found a program, and the package may keep that. So in the text files below
// `tree`, the program's own path takes the place of its link's. With `for_good`, so do those of compilers and tools.
void replace_links_in(const fs::path& tree, PackageBuild& build, bool for_good);

}  // namespace stax

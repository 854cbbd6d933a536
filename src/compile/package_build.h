#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "base/temporary.h"
#include "compile/build_log.h"
#include "compile/checks.h"
#include "compile/object_index.h"
#include "compile/requirements.h"
#include "compile/result.h"
#include "toolchain/binary_format.h"

namespace stax {

// What each package is told to install to. install_prefix.h gives the reason.
inline constexpr std::string_view kInstallPrefix = "/proc/self/fd/9";
inline constexpr std::string_view kPrefixDescriptor = kInstallPrefix.substr(kInstallPrefix.rfind('/') + 1);

// What the linker misses when it is asked for a library that is hidden.
inline constexpr const char* kHiddenLibrary = "a-library-that-stax-hides";

// The CMake code that gives a build these packages. It starts at `<folder>/packages.cmake`, or for a package's own
// build at `<folder>/dependencies.cmake`. `own_names` are the user's names for them. The last may have `targets` with
// sources.
using CMakeWriter = std::function<GeneratedFiles(PrebuiltPackages packages, const std::vector<Dependency>& own_names,
                                                 const Driver& driver, const fs::path& folder)>;

// All that one build of one package is given.
struct BuildOrder {
  const PackagePlan& plan;
  const PackageContents& contents;
  fs::path tree;  // its files; `subdir` is not applied
  Digest key;
  BuildVariant variant;
  const ProbedToolchain& toolchain;
  const Machine& machine;
  std::vector<const PrebuiltPackage*> dependencies;  // direct or not, each after its own
  std::vector<Dependency> needs;                     // the direct ones, declared or looked for
  const CMakeWriter& write_cmake;
  std::size_t jobs = 1;
  fs::path slots_folder;
  fs::path earlier_result;  // one with the same key, whose objects may still be right
  fs::path store_folder;    // where results lie
  const BuildLog& log;
  Exposure exposure;
  bool refuses_downloads = false;
  bool is_translation = false;
};

// The folder in which a package's own build runs, and the ways to run it. The folder goes when this does.
class PackageBuild : public BuildOrder, private TemporaryFolder {
 public:
  // `parent` is for the folder.
  PackageBuild(BuildOrder order, const fs::path& parent, Environment variables);

  Environment environment;
  Observer observer;
  ObjectIndex objects;
  BuildResult result;
  Strings notes;  // what stax has changed about the result, for the user who waits for the build
  std::map<std::string, std::vector<LinkItem>> likely_links;  // by name: what may supply symbols that a library lacks
  bool tells_languages = false;                               // of its components, in `link_languages`
  std::optional<Failure> failed;                              // set by failure()

  [[nodiscard]] const Driver& driver() const { return *toolchain.driver; }
  [[nodiscard]] const BinaryFormat& format() const { return toolchain.format(); }
  // Only a change of a dependency leaves objects as they are.
  [[nodiscard]] bool notes_objects() const { return !dependencies.empty() && !is_translation; }
  [[nodiscard]] MovingFolders moving_folders() const;
  // The warning is kept with the result, and repeated for each user.
  void warn(Check check, std::string_view message);

  [[nodiscard]] const fs::path& folder() const noexcept { return folder_; }
  [[nodiscard]] fs::path source() const { return plan.root_within(folder_ / "source"); }
  [[nodiscard]] fs::path binary() const { return folder_ / "build"; }
  [[nodiscard]] fs::path launchers_folder() const;
  [[nodiscard]] fs::path destdir() const { return folder_ / "stage"; }
  // Becomes the result.
  [[nodiscard]] fs::path prefix() const { return destdir().string() + std::string(kInstallPrefix); }

  // The toolchain's, and those that lead to the dependencies. No word needs quotes: an odd one is in a response file.
  [[nodiscard]] Strings compile_flags(Language language) const;
  [[nodiscard]] Strings link_flags(const Strings& of_toolchain) const;
  // Those of its dependencies.
  [[nodiscard]] Strings library_folders(bool only_shared) const;
  // Those of a compiler's `words` that the package has added, but for its diagnostics and its own outputs.
  [[nodiscard]] Strings own_flags(const Strings& words, Language language) const;
  [[nodiscard]] Strings as_plain_words(Strings words) const;
  // They come after the folders of its dependencies, and before the user's.
  void put_on_path(const Strings& folders);

  // Gives the program itself, and not its launcher. Throws an error with the line that installs it.
  [[nodiscard]] fs::path require_tool(const std::string& program, const std::string& debian_package) const;
  [[nodiscard]] fs::path ninja() const;  // empty if there is none
  [[nodiscard]] std::string archiver() const;
  [[nodiscard]] std::string resource_compiler() const;  // empty unless it builds for Windows, and there is one
  void make_archive(const fs::path& archive, const Strings& objects);
  // In binary() unless `in` is given. All output goes to the log. It throws if the disk was full or a compiler was
  // killed, even if the command has succeeded.
  [[nodiscard]] bool succeeds(const Strings& command, const fs::path& in = {});
  // For a configure, which runs one compiler after another. Each would else wait for a slot behind other builds.
  [[nodiscard]] bool succeeds_as_one_job(const Strings& command, const fs::path& in = {});
  // "<package> failed to <step>", with the first error of the last command.
  [[nodiscard]] Error failure(std::string_view step, bool is_on_purpose = false);
  void run(std::string_view step, const Strings& command, const fs::path& in = {});
  [[nodiscard]] std::string last_output() const { return last_.output.text(); }
  [[nodiscard]] int last_status() const noexcept { return last_.status; }

  // The text with `root` in place of the install prefix. Results are neighbours in each store, so the paths of
  // dependencies start there too.
  [[nodiscard]] std::string relative_to(const std::string& root, std::string text) const;
  // The dependency that holds this file or folder.
  [[nodiscard]] const PrebuiltPackage* dependency_at(const fs::path& file) const;

 private:
  void check_for_trouble();
  [[nodiscard]] std::vector<std::size_t> visible_dependencies() const;
  [[nodiscard]] std::string advice() const;

  fs::path folder_;
  Journal journal_;
  BuildLog::Outcome last_;
  std::size_t misses_before_last_ = 0;
};

// From the folder of a file to the root of its result: "" or "/../..".
[[nodiscard]] std::string way_up(const fs::path& file);

// Debug information names files below this folder, which is relative to where the debugger runs.
inline constexpr std::string_view kSourceLinks = ".stax/sources";
[[nodiscard]] std::string debug_name_of_sources(const PackagePlan& package, const Digest& key);

}  // namespace stax

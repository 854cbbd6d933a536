#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"
#include "compile/build_systems.h"
#include "compile/cmake_install.h"
#include "compile/cmake_run.h"
#include "compile/cmake_targets.h"
#include "compile/collect.h"
#include "compile/installed_tree.h"
#include "compile/machine_use.h"
#include "listfile/syntax.h"
#include "buildfiles/default_target.h"

namespace stax {
namespace {

void install_with_cmake(PackageBuild& build) {
  if (installs(build)) return;
  // Its rules may need any target, or name a file that its release lacks.
  compile_with_cmake(build, {});
  pass_over_missing_files(build);
  if (!installs(build)) throw build.failure("install");
}

// One that searches for its libraries would miss the shared twins. Without it, stax answers as a find module does.
void remove_searching_configs(const PackageBuild& build) {
  for (const CMakeConfig& config : find_cmake_configs({build.prefix(), {}}, build.plan.platform)) {
    const auto calls = listfile::parse(read_file(build.prefix() / config.file).value_or(""));
    if (std::ranges::count(calls, "find_library", &listfile::Invocation::name) > 0)
      remove_tree(build.prefix() / config.file);
  }
}

// Gives the described targets their files.
class BinaryCollector {
 public:
  BinaryCollector(PackageBuild& build, const CMakeReport& report, const CMakeChoice& choice)
      : build_(build), report_(report), choice_(choice), result_(build.result), installed_(list_tree(build.prefix())) {}

  void run() {
    for (const BuildTarget* library : choice_.libraries)
      add_file(*library, *std::ranges::find(result_.targets, library->name, &Target::name));
    for (const BuildTarget& target : report_.targets) {
      if (target.type == BuildTarget::Type::shared_library) add_shared_library(target);
    }
    for (Target& target : result_.targets) {
      if (!target.library.empty()) finish_library(build_, target);
    }
    for (Program& program : result_.programs) program.file = file_in_entry(*report_.find(program.name), "bin");
  }

 private:
  [[nodiscard]] std::string file_in_entry(const BuildTarget& target, const std::string& folder) {
    const fs::path file = report_.own.at(target.name).text("FILE");
    const auto found = std::ranges::find_if(installed_, [&](const fs::path& other) {
      return other.filename() == file.filename() &&
             (other.string().starts_with(folder) || other.string().starts_with("lib"));
    });
    return found != installed_.end() ? *found : collect_binary(build_, file, folder);
  }

  void add_file(const BuildTarget& library, Target& target) {
    const bool is_default = std::ranges::count(choice_.defaults, library.name) > 0;
    if (library.is_binary_library()) {
      target.library = file_in_entry(library, "lib");
    } else if (library.type == BuildTarget::Type::object_library && is_default) {
      target.library = fmt::format("lib/lib{}.a", library.name);
      create_folders(build_.prefix() / "lib");
      Strings command{build_.archiver(), "qcs", build_.prefix() / target.library};
      append(command, report_.own.at(library.name).items("OBJECTS"));
      build_.run("archive its objects", command);
    }
    if (target.library.empty()) return;
    target.link_names = {name_of_library(target.library)};
    add_unique(target.link_names, library_names(library));
  }

  // One that has been built may be loaded by a program or by another library. One with a static twin is never linked.
  void add_shared_library(const BuildTarget& library) {
    const ReportedTarget& reported = report_.own.at(library.name);
    std::string folder = "lib";
    if (fs::exists(reported.text("FILE"))) {
      const fs::path file = build_.prefix() / file_in_entry(library, "lib");
      folder = file.parent_path().lexically_relative(build_.prefix());
      std::error_code is_there;
      fs::create_symlink(file.filename(), file.parent_path() / reported.text("SONAME"), is_there);
    }
    const auto twin = std::ranges::find(result_.targets, choice_.in_place_of(library).name, &Target::name);
    if (!choice_.static_twins.contains(library.name) || twin == result_.targets.end()) return;
    add_unique(twin->link_names, {name_of_library(reported.text("FILE"))});
    add_unique(twin->link_names, library_names(library));
    for (const std::string& name : twin->link_names) {
      const fs::path link = build_.prefix() / folder / fmt::format("lib{}.so", name);
      if (fs::is_symlink(link) && link.filename() != reported.text("SONAME")) remove_tree(link);
    }
  }

  PackageBuild& build_;
  const CMakeReport& report_;
  const CMakeChoice& choice_;
  BuildResult& result_;
  Strings installed_;
};

}  // namespace

void build_with_cmake(PackageBuild& build) {
  configure_own_project(build);
  const CMakeReport report(build);
  const CMakeChoice choice(build, report, pass_over_missing_binaries(build));
  if (!choice.to_compile.empty()) compile_with_cmake(build, choice.to_compile);
  install_with_cmake(build);
  describe_cmake_targets(build, report, choice);
  BinaryCollector(build, report, choice).run();
  describe_modules(build);
  if (!choice.static_twins.empty()) remove_searching_configs(build);
}

}  // namespace stax

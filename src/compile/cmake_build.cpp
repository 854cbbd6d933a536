#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"
#include "buildfiles/default_target.h"
#include "compile/build_systems.h"
#include "compile/cmake_install.h"
#include "compile/cmake_run.h"
#include "compile/cmake_targets.h"
#include "compile/cmake_trace.h"
#include "compile/cmake_usage.h"
#include "compile/collect.h"
#include "compile/module_usage.h"
#include "listfile/syntax.h"

namespace stax {
namespace {

void install_with_cmake(PackageBuild& build) {
  if (installs(build)) return;
  // Its rules may need any target, or name a file that its release lacks.
  compile_with_cmake(build, {});
  if (const Strings missing = pass_over_missing_files(build); !missing.empty())
    build.warn(Check::missing_files,
               fmt::format("its install rules name files that it lacks: {}", join(missing, ", ")));
  if (!installs(build)) throw build.failure("install");
}

// A config file that searches for its libraries would miss those that were replaced. Without it, stax answers as a find
// module does.
void remove_searching_configs(PackageBuild& build) {
  for (const CMakeConfig& config : find_cmake_configs({build.prefix(), {}}, build.plan.platform)) {
    const auto calls = listfile::parse(read_file(build.prefix() / config.file).value_or(""));
    if (std::ranges::count(calls, "find_library", &listfile::Invocation::name) == 0) continue;
    remove_tree(build.prefix() / config.file);
    build.notes.push_back(fmt::format("{} is left out, as it searches for libraries that were not built", config.file));
  }
}

// Gives the described targets their files.
class BinaryCollector {
 public:
  BinaryCollector(PackageBuild& build, const CMakeReport& report, const CMakeChoice& choice)
      : build_(build), report_(report), choice_(choice), result_(build.result), installed_(list_tree(build.prefix())) {}

  void run() {
    for (const CMakeTarget* library : choice_.libraries)
      add_file(*library, *std::ranges::find(result_.components, library->name, &Component::name));
    for (const CMakeTarget& target : report_.targets) {
      if (target.type == CMakeTarget::Type::shared_library) add_shared_library(target);
    }
    for (Component& component : result_.components) {
      if (!component.location.empty()) add_link_names(build_, component);
    }
    for (Program& program : result_.programs)
      program.file = file_in_result(report_.own.at(program.name).text("FILE"), "bin");
  }

 private:
  // For a DLL that is its import library.
  [[nodiscard]] fs::path file_to_link(const CMakeTarget& library) const {
    const ReportedTarget& reported = report_.own.at(library.name);
    return reported.text(reported.text("IMPORT_LIBRARY").empty() ? "FILE" : "IMPORT_LIBRARY");
  }

  [[nodiscard]] std::string file_in_result(const fs::path& file, const std::string& folder) {
    const auto found = std::ranges::find_if(installed_, [&](const fs::path& other) {
      return other.filename() == file.filename() &&
             (other.string().starts_with(folder) || other.string().starts_with("lib"));
    });
    return found != installed_.end() ? *found : collect_binary(build_, file, folder);
  }

  void add_file(const CMakeTarget& library, Component& component) {
    if (choice_.offers_objects(library)) return add_objects(library, component);
    if (!library.is_binary_library()) return;
    const fs::path file = report_.own.at(library.name).text("FILE");
    if (file != file_to_link(library) && !has_exports(file)) {
      if (std::ranges::count(choice_.defaults, library.name) == 0) return;
      throw Error(ErrorKind::unusable,
                  fmt::format("the DLL {} of {} exports nothing, so it cannot be linked\n  declared at {}",
                              library.name, build_.plan.name, build_.plan.declared_at),
                  "write `linkage: static` or `cmake: {options: {CMAKE_WINDOWS_EXPORT_ALL_SYMBOLS: ON}}` in its entry");
    }
    component.location = file_in_result(file_to_link(library), "lib");
    component.link_names = {name_of_library(component.location)};
    add_unique(component.link_names, library_names(library));
    std::erase(component.link_names, "");
  }

  // Objects reach only the targets that link them directly. Those further up get an archive of the default ones.
  void add_objects(const CMakeTarget& library, Component& component) {
    const Strings objects = report_.own.at(library.name).items("OBJECTS");
    for (const std::string& object : objects) component.objects.push_back(collect_file(build_, object));
    if (std::ranges::count(choice_.defaults, library.name) == 0) return;
    const std::string archive = "lib/" + build_.format().file_name(BinaryKind::archive, library.name);
    build_.make_archive(build_.prefix() / archive, objects);
    component.link.insert(component.link.begin(), {.kind = LinkItem::Kind::file, .value = archive});
    component.link_names = library_names(library);
  }

  // A debugger looks for the debug information beside the DLL.
  void add_dll(const fs::path& dll) {
    const fs::path folder = fs::path(file_in_result(dll, "bin")).parent_path();
    if (const fs::path symbols = fs::path(dll).replace_extension(".pdb"); fs::exists(symbols))
      static_cast<void>(collect_binary(build_, symbols, folder));
  }

  // A shared library that has been built may be loaded by a program or by another library, even if no user links it.
  void add_shared_library(const CMakeTarget& library) {
    const ReportedTarget& reported = report_.own.at(library.name);
    fs::path folder = build_.prefix() / "lib";
    if (fs::exists(reported.text("FILE")) && !build_.format().has_run_paths()) {
      add_dll(reported.text("FILE"));
    } else if (fs::exists(reported.text("FILE"))) {
      const fs::path file = build_.prefix() / file_in_result(reported.text("FILE"), "lib");
      folder = file.parent_path();
      std::error_code is_there;
      link_or_copy(file.filename(), folder / reported.text("SONAME"), is_there);
    }
    const auto archive = std::ranges::find(result_.components, choice_.in_place_of(library).name, &Component::name);
    if (!choice_.replacements.contains(library.name) || archive == result_.components.end()) return;
    add_unique(archive->link_names, {name_of_library(file_to_link(library))});
    add_unique(archive->link_names, library_names(library));
    std::erase(archive->link_names, "");
    for (const std::string& name : archive->link_names) {
      const fs::path link = folder / build_.format().file_name(BinaryKind::shared_library, name);
      if ((fs::is_symlink(link) && link.filename() != reported.text("SONAME")) || !imported_dll(link).empty())
        remove_tree(link);
    }
    // Authors test the shared library, and may forget the same links on the static one.
    if (library.is_linkable)
      build_.likely_links["what " + library.name + " links"] = UsageReader(build_, report_, choice_).own_links(library);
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
  const std::string install_code = pass_over_missing_binaries(build);
  build.observer.dependency_use.note(install_code);
  const CMakeChoice choice(build, report, install_code);
  if (!choice.to_compile.empty()) compile_with_cmake(build, choice.to_compile);
  install_with_cmake(build);
  forget_unused_downloads(build.binary(), build.observer);
  describe_cmake_targets(build, report, choice);
  BinaryCollector(build, report, choice).run();
  describe_modules(build);
  if (!choice.replacements.empty()) remove_searching_configs(build);
}

}  // namespace stax

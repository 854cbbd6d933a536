#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"
#include "compile/build_systems.h"
#include "compile/cmake_run.h"
#include "compile/cmake_usage.h"
#include "compile/collect.h"
#include "compile/installed_tree.h"
#include "compile/machine_use.h"
#include "compile/relocate.h"
#include "listfile/syntax.h"
#include "plan/default_target.h"

namespace stax {
namespace {

constexpr const char* kInstallScript = "cmake_install.cmake";

// Lets an install script, and those that it includes, pass over missing files of these types. Gives their code.
std::string make_optional(const fs::path& script, const Strings& types) {
  std::string code = read_file(script).value_or("");
  if (code.empty()) return code;
  for (const std::string& type : types)
    code = replace_all(code, fmt::format("\" TYPE {} ", type), fmt::format("\" TYPE {} OPTIONAL ", type));
  update_file(script, code);
  // It leaves out those of folders that are excluded from all.
  for (const listfile::Invocation& call : listfile::parse(std::string(code))) {
    const fs::path included = call.name == "include" && !call.arguments.empty() ? call.arguments.front().text : "";
    if (included.filename() == kInstallScript && included != script) code += make_optional(included, types);
  }
  return code;
}

void install_with_cmake(PackageBuild& build) {
  if (!fs::exists(build.binary() / kInstallScript)) return;
  build.environment.set("DESTDIR", build.destdir());
  const Strings command{cmake_program(build), "--install", build.binary()};
  if (build.succeeds(command)) return;
  // Its rules may need any target, or name a file that its release lacks.
  compile_with_cmake(build, {});
  static_cast<void>(make_optional(build.binary() / kInstallScript, {"FILE", "PROGRAM", "DIRECTORY"}));
  build.run("install", command);
}

// The names that its installed config package gives its targets.
Strings exported_names(const PackageBuild& build) {
  Strings names;
  for (const std::string& file : list_tree(build.prefix())) {
    const std::string code = file.ends_with(".cmake") ? read_file(build.prefix() / file).value_or("") : "";
    if (code.find(kExportFileMark) == std::string::npos) continue;
    for (const listfile::Invocation& call : listfile::parse(code)) {
      if ((call.name == "add_library" || call.name == "add_executable") && !call.arguments.empty())
        add_unique(names, {call.arguments.front().text});
    }
  }
  return names;
}

// One that searches for its libraries would miss the shared twins. Without it, stax answers as a find module does.
void remove_searching_configs(const PackageBuild& build) {
  for (const CMakeConfig& config : find_cmake_configs({build.prefix(), {}}, build.plan.platform)) {
    const auto calls = listfile::parse(read_file(build.prefix() / config.file).value_or(""));
    if (std::ranges::count(calls, "find_library", &listfile::Invocation::name) > 0)
      remove_tree(build.prefix() / config.file);
  }
}

class ResultWriter {
 public:
  ResultWriter(PackageBuild& build, const CMakeReport& report, const CMakeChoice& choice)
      : build_(build), report_(report), choice_(choice), result_(build.result), installed_(list_tree(build.prefix())) {
    for (const std::string& name : exported_names(build)) note_export(name);
  }

  void run() {
    UsageReader usage(build_, report_, choice_);
    for (const BuildTarget* library : choice_.libraries) {
      Target target{.name = library->name, .aliases = aliases_of(*library)};
      add_file(*library, target);
      usage.read(*library, target);
      result_.targets.push_back(std::move(target));
    }
    for (const BuildTarget& target : report_.targets) {
      if (target.type == BuildTarget::Type::shared_library) add_shared_library(target);
    }
    for (Target& target : result_.targets) {
      if (!target.library.empty()) finish_library(build_, target);
    }
    for (const BuildTarget* program : choice_.programs)
      result_.programs.push_back({program->name, file_in_entry(*program, "bin"), aliases_of(*program)});
    result_.default_targets = choice_.defaults;
    if (choice_.libraries.empty()) add_headers_alone();
    result_.version = report_.version.empty() ? build_.contents.project.version : report_.version;
    describe_modules(build_);
  }

 private:
  // A namespace need not end in "::", so the longest name that fits counts.
  void note_export(const std::string& name) {
    const BuildTarget* best = nullptr;
    const auto name_of = [](const BuildTarget& target) {
      return target.export_name.empty() ? target.name : target.export_name;
    };
    for (const BuildTarget& target : report_.targets) {
      const bool fits = target.type != BuildTarget::Type::other && name.ends_with(name_of(target));
      if (fits && (best == nullptr || name_of(target).size() > name_of(*best).size())) best = &target;
    }
    if (best != nullptr) exported_[best->name].push_back(name);
  }

  [[nodiscard]] Strings aliases_of(const BuildTarget& target) {
    Strings aliases = exported_[target.name];
    add_unique(aliases, target.aliases);
    std::erase_if(aliases, [](const std::string& alias) { return !is_word(alias, "_.+-:"); });
    return aliases;
  }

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
    result_.targets.push_back(
        {.name = library.name, .links = {{.target = twin->name}}, .aliases = aliases_of(library)});
  }

  void add_headers_alone() {
    Strings folders = header_folders_of_modules(build_);
    if (fs::is_directory(build_.prefix() / "include")) add_unique(folders, {"include"});
    if (folders.empty() && choice_.programs.empty()) folders = collect_likely_headers(build_, {});
    if (folders.empty()) return;
    result_.targets.push_back({.name = build_.plan.published_name, .includes = folders});
    result_.default_targets = {build_.plan.published_name};
  }

  PackageBuild& build_;
  const CMakeReport& report_;
  const CMakeChoice& choice_;
  BuildResult& result_;
  Strings installed_;
  std::map<std::string, Strings> exported_;  // by the target's own name
};

void warn_of_unread_options(PackageBuild& build) {
  const CMakeProject& project = build.contents.project;
  const Strings read = [&] {
    const std::string lines = read_file(report_folder(build) / "read").value_or("");
    const auto names = split(lines, '\n');
    return Strings(names.begin(), names.end());
  }();
  Strings known;
  for (const CMakeOption& option : project.options) known.push_back(option.name);
  for (const std::string& name : project.unmentioned_options) {
    if (name.starts_with("CMAKE_") || name == "BUILD_SHARED_LIBS" || name == "BUILD_TESTING" ||
        std::ranges::count(read, name) > 0)
      continue;
    const auto guess = nearest(name, known);
    build.result.warnings.push_back(
        fmt::format("it never reads the option {}; {}", name,
                    guess ? fmt::format("did you mean {}?", *guess) : "remove it from cmake.options"));
  }
}

}  // namespace

void build_with_cmake(PackageBuild& build) {
  const CMakeProject& project = build.contents.project;
  configure_with_cmake(build, project.folder.empty() ? build.source() : build.source() / project.folder,
                       options_of(build.plan, build.contents));
  warn_of_unread_options(build);
  for (const std::string& folder : list_folder(build.binary() / "_deps")) {
    if (!folder.ends_with("-src")) continue;
    build.result.warnings.push_back(
        fmt::format("it gets {} through FetchContent, and no lock has that; declare a package of that name, which then "
                    "takes its place",
                    folder.substr(0, folder.size() - 4)));
  }
  const CMakeReport report(build);
  const CMakeChoice choice(
      build, report,
      make_optional(build.binary() / kInstallScript, {"EXECUTABLE", "SHARED_LIBRARY", "STATIC_LIBRARY", "MODULE"}));
  if (!choice.to_compile.empty()) compile_with_cmake(build, choice.to_compile);
  install_with_cmake(build);
  ResultWriter(build, report, choice).run();
  if (!choice.static_twins.empty()) remove_searching_configs(build);
}

}  // namespace stax

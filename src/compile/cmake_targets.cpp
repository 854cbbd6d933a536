#include "compile/cmake_targets.h"

#include <algorithm>

#include "base/text.h"
#include "compile/cmake_usage.h"
#include "compile/collect.h"
#include "compile/module_usage.h"
#include "compile/relocate.h"
#include "listfile/syntax.h"

namespace stax {
namespace {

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

class TargetDescriber {
 public:
  TargetDescriber(PackageBuild& build, const CMakeReport& report, const CMakeChoice& choice)
      : build_(build), report_(report), choice_(choice), result_(build.result) {
    for (const std::string& name : exported_names(build)) note_export(name);
  }

  void run() {
    UsageReader usage(build_, report_, choice_);
    for (const CMakeTarget* library : choice_.libraries) {
      usage.read(*library,
                 result_.components.emplace_back(Component{.name = library->name, .aliases = aliases_of(*library)}));
    }
    for (const CMakeTarget& target : report_.targets) {
      const CMakeTarget& other = choice_.in_place_of(target);
      if (&other == &target || std::ranges::count(choice_.libraries, &other) == 0) continue;
      result_.components.push_back(
          {.name = target.name, .aliases = aliases_of(target), .link = {{.value = other.name}}});
    }
    for (const CMakeTarget* program : choice_.programs)
      result_.programs.push_back({.name = program->name, .aliases = aliases_of(*program)});
    result_.default_components = choice_.defaults;
    if (choice_.libraries.empty()) add_headers_alone();
    build_.tells_languages = true;
    result_.version = report_.version.empty() ? build_.contents.project.version : report_.version;
  }

 private:
  // A namespace need not end in "::", so the longest name that fits counts.
  void note_export(const std::string& name) {
    const CMakeTarget* best = nullptr;
    const auto name_of = [](const CMakeTarget& target) {
      return target.export_name.empty() ? target.name : target.export_name;
    };
    for (const CMakeTarget& target : report_.targets) {
      const bool fits = target.type != CMakeTarget::Type::other && name.ends_with(name_of(target));
      if (fits && (best == nullptr || name_of(target).size() > name_of(*best).size())) best = &target;
    }
    if (best != nullptr) exported_[best->name].push_back(name);
  }

  [[nodiscard]] Strings aliases_of(const CMakeTarget& target) {
    Strings aliases = exported_[target.name];
    add_unique(aliases, target.aliases);
    std::erase_if(aliases, [](const std::string& alias) { return !is_word(alias, "_.+-:"); });
    return aliases;
  }

  void add_headers_alone() {
    Strings folders = header_folders_of_modules(build_);
    if (fs::is_directory(build_.prefix() / "include")) add_unique(folders, {"include"});
    if (folders.empty() && choice_.programs.empty()) folders = collect_likely_headers(build_, {});
    if (folders.empty()) return;
    add_values(result_.components.emplace_back(Component{.name = build_.plan.published_name}).compile,
               CompileItem::Kind::include_folder, folders);
    result_.default_components = {build_.plan.published_name};
  }

  PackageBuild& build_;
  const CMakeReport& report_;
  const CMakeChoice& choice_;
  BuildResult& result_;
  std::map<std::string, Strings> exported_;  // by the target's own name
};

}  // namespace

void describe_cmake_targets(PackageBuild& build, const CMakeReport& report, const CMakeChoice& choice) {
  TargetDescriber(build, report, choice).run();
}

}  // namespace stax

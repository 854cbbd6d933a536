#include "compile/machine_use.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/file_search.h"
#include "base/text.h"
#include "compile/machine_view.h"
#include "system/need.h"

namespace stax {
namespace {

// No program tells stax that a script has read one of these.
void note_files_in_options(PackageBuild& build) {
  Strings values = build.plan.description().autotools.value_or(AutotoolsSettings{}).options;
  append(values, build.plan.description().make.value_or(MakeSettings{}).options);
  for (const auto& [name, value] : options_of(build.plan, build.contents)) values.push_back(value);
  for (const std::string& value : values) {
    const std::string parts = replace_all(replace_all(value, "=", ";"), ",", ";");
    for (const std::string_view part : split(parts, ';')) {
      if (std::error_code unseen; is_absolute_path(part) && fs::is_regular_file(part, unseen))
        build.observer.note_file(std::string(part));
    }
  }
}

// An archive links nothing, so its build need never have met the libraries that its users will link.
void note_link_line(PackageBuild& build, const std::vector<LinkItem>& line) {
  for (const LinkItem& item : line) {
    if (item.kind == LinkItem::Kind::file) build.observer.note_link_input(item.value);
    if (item.kind != LinkItem::Kind::library || item.value.empty()) continue;
    const fs::path file = find_library(build, item.value, values_of(line, LinkItem::Kind::folder)).value_or("");
    if (!build.observer.is_outside(file.native())) continue;
    build.observer.note_link_input(file);
    const Strings by_default = build.machine.matches(Lookup::library, file.filename());
    if (build.exposure.shows_library(item.value) || std::ranges::count(by_default, file.native()) == 0 ||
        !build.machine.is_hidden(Lookup::library, file.filename()))
      continue;
    const Miss library{.lookup = {.kind = BuildLookup::Kind::library, .name = item.value}, .files = {file}};
    add_unique(build.result.undeclared, {undeclared_library(library, build.machine)});
    build.exposure.add(exposure_for(library, build.machine));
  }
}

// The key has what the project's own flags mean here.
bool tunes_itself(const PackageBuild& build) {
  return std::ranges::any_of(build.observer.flags, [&](const std::string& flag) {
    return build.driver().role_of(flag) == FlagRole::native_tuning &&
           std::ranges::count(build.toolchain.c.flags, flag) == 0 &&
           std::ranges::count(build.toolchain.cxx.flags, flag) == 0;
  });
}

// Empty if there is none. MSVC's debug information always has the compiler's command line, which nothing reads back.
std::string file_with_path_of_store(const PackageBuild& build) {
  for (const std::string& file : build.dependencies.empty() ? Strings{} : list_tree(build.prefix())) {
    const fs::path path = build.prefix() / file;
    if (fs::is_symlink(path)) continue;
    const auto matters = [&](std::uint64_t offset) { return !is_codeview(path, offset); };
    if (std::ranges::any_of(find_in_file(path, build.store_folder.native()), matters)) return file;
  }
  return {};
}

// Empty if all went through the launcher, as far as stax can tell.
std::string unseen_compiler(const PackageBuild& build) {
  const Observer& observer = build.observer;
  // A cross build compiles its own generators for the host.
  if (!observer.foreign_compilers.empty() && !build.toolchain.is_cross) return observer.foreign_compilers.front();
  const auto is_new_object = [&](const std::string& file) {
    return is_object(file) && !fs::exists(build.plan.root_within(build.tree) / file);
  };
  return !observer.has_compiled && std::ranges::any_of(list_tree(build.source()), is_new_object)
             ? "a compiler of its own choice"
             : "";
}

}  // namespace

void check_for_unseen_compiler(PackageBuild& build) {
  const std::string compiler = unseen_compiler(build);
  if (compiler.empty()) return;
  build.result.is_shareable = false;
  build.warn(
      Check::unseen_compiler,
      fmt::format("it compiles with {}, so it lacks your flags, and stax cannot tell what it has read; have it use CC "
                  "and CXX, with an option or with `patches`",
                  compiler));
}

std::string finish_record(PackageBuild& build) {
  Observer& observer = build.observer;
  note_files_in_options(build);
  for (const Need& need : needs_in(build.plan.description().system.value_or(SystemNeeds{}), build.plan.name)) {
    if (need.kind == "binaries") observer.note_program(need.name);
  }
  for (const Component& component : build.result.components) note_link_line(build, component.link);
  for (const Download& download : observer.downloads) build.result.undeclared.push_back(undeclared_download(download));

  std::string reason;
  if (tunes_itself(build)) observer.note(Lookup::fact, kProcessorFact);
  if (observer.record.find(Lookup::fact, kProcessorFact) != nullptr) reason = "tunes itself for this processor";
  if (const std::string file = file_with_path_of_store(build); !file.empty()) {
    observer.note(Lookup::fact, kStoreFact);
    reason = fmt::format("has the path of this store in {}", file);
  }
  if (!build.result.is_shareable) reason = "was compiled unseen";
  return observer.downloads.empty() ? reason : "holds a download that no lock has";
}

}  // namespace stax

#include "compile/interface.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/process.h"
#include "base/text.h"
#include "compile/launchers.h"

namespace stax {
namespace {

// The result of described targets has a copy of their sources, which only a tool among them could read unseen.
bool is_implementation(const PackageBuild& build, const fs::path& file) {
  const bool has_sources_by_chance =
      build.contents.kind == PackageContents::Kind::targets && !build.plan.description().tools;
  return is_archive(file) || is_object(file) || (has_sources_by_chance && language_of(file));
}

bool has_precompiled_headers(const PackageBuild& build) {
  const auto is_precompiled = [](const std::string& file) { return contains(file, ".gch") || file.ends_with(".pch"); };
  return std::ranges::any_of(list_tree(build.binary()), is_precompiled) ||
         std::ranges::any_of(list_tree(build.source()), is_precompiled);
}

}  // namespace

void describe_interface(PackageBuild& build) {
  DependencyUse& use = build.observer.dependency_use;
  BuildResult& result = build.result;
  const std::string description = result_text(result, build.toolchain.places);
  use.note_kept(description);
  std::string text = description;
  for (const std::string& name : list_tree(build.prefix())) {
    const fs::path file = build.prefix() / name;
    use.note_kept_file(file);
    text += fmt::format("\n{}\n", name);
    if (is_implementation(build, name)) {
      result.implementation.push_back(name);
    } else {
      text += fs::is_symlink(file) ? fs::read_symlink(file).string() : Inputs().hash(file).hex();
    }
  }
  result.interface_hash = short_hash(Digest::of(text));

  if (!build.notes_objects()) return use.note_all();
  if (has_precompiled_headers(build)) build.objects.forget_commands();
  if (!build.objects.keep_in(build.prefix())) use.note_all();
}

void note_commands_of_ninja(PackageBuild& build, const Strings& targets) {
  DependencyUse& use = build.observer.dependency_use;
  if (!use.is_watching()) return;
  if (build.ninja().empty()) return use.note_all();
  Strings command{build.ninja(), "-t", "commands"};
  append(command, targets);
  const CommandResult listed = run_command({.arguments = command, .folder = build.binary()}, build.environment);
  if (listed.status != 0) return use.note_all();
  const Strings compilers{compiler_link(build, Language::c), compiler_link(build, Language::cxx)};
  const std::string commands = replace_all(listed.output, " && ", "\n");
  for (const std::string_view line : split(commands, '\n')) {
    // A compiler's flags name each dependency, and the launcher has told what it has read of them.
    if (std::ranges::none_of(compilers, [&](const std::string& compiler) { return line.starts_with(compiler + ' '); }))
      use.note(line);
  }
}

}  // namespace stax

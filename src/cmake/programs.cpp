#include "cmake/programs.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/file_search.h"
#include "base/text.h"
#include "run/launcher.h"
#include "toolchain/binary_format.h"

namespace stax {
namespace {

// Whether its programs run here in a cross build too.
bool is_built_for_host(const CMakePackage& package) {
  if (package.to_run == nullptr) return package.plan->for_host;
  return std::ranges::count(package.builds, package.to_run) == 0 ||
         (package.plan->for_host && !package.unlinkable.empty());
}

// Its launcher keeps it from writing bytecode into the store.
bool is_python_script(const fs::path& file) {
  constexpr std::size_t kLongestFirstLine = 256;
  const std::string head = fs::is_regular_file(file) ? read_part(file, 0, kLongestFirstLine) : "";
  return head.starts_with("#!") && contains(split_once(head, '\n').first, "python");
}

}  // namespace

std::vector<OfferedProgram> programs_of(const CMakePackage& package, std::span<const PackagePlan> packages,
                                        std::span<const fs::path> roots, GeneratedFiles& files) {
  std::vector<OfferedProgram> programs;
  const fs::path& root = package.to_run != nullptr ? package.to_run->root : package.root;
  if (package.to_run != nullptr) {
    for (const Program& program : package.to_run->contents.programs)
      programs.push_back({program.name, root / program.file, root / program.file, program.aliases});
  }
  const auto& tools = package.plan->description().tools;
  if (!tools) return programs;
  const bool has_variables = !tool_environment(*package.plan, packages).variables.empty();
  for (const auto& [tool, path] : *tools) {
    OfferedProgram& program =
        programs.emplace_back(OfferedProgram{tool, program_at(root / path), program_at(root / path), {}});
    const bool needs_environment =
        has_variables || (!package.plan->is_used_in_place() && is_python_script(program.file));
    // A search in the package's root would also find its other files.
    const bool can_be_found =
        name_of_program(program.file) == tool && fs::path(path).lexically_normal().has_parent_path();
    if (can_be_found && !needs_environment) continue;
    const std::string launcher = launcher_script(*package.plan, tool, packages, roots);
    // A new environment gives a new path, so that what the tool made is made again.
    program.findable =
        package.work_folder / ("launcher-" + Digest::of(launcher).hex().substr(0, 16)) / program_file(tool);
    files[program.findable] = launcher;
    if (needs_environment) program.file = program.findable;
  }
  return programs;
}

void write_program_targets(const CMakePackage& package, std::span<const OfferedProgram> programs, CMakeScript& script) {
  const std::string& name = package.plan->name;
  for (const OfferedProgram& program : programs) {
    script.command("_stax_add_tool", {name, program.name, list_item(program.file)});
    for (const std::string& alias : program.aliases) {
      if (has_namespace(alias)) script.command("_stax_alias", {alias, fmt::format("{}::{}", name, program.name)});
    }
  }
}

void write_program_paths(const CMakePackage& package, std::span<const OfferedProgram> programs, CMakeScript& script) {
  Strings files;
  for (const OfferedProgram& program : programs) files.push_back(list_item(program.findable));
  script.command_if_any("_stax_offer_programs", {package.plan->name, is_built_for_host(package) ? "HOST" : "TARGET"},
                        files);
}

}  // namespace stax

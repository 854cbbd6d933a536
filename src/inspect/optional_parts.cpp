#include "inspect/optional_parts.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"
#include "toolchain/toolchain_files.h"

namespace stax {
namespace {

// Whether the machine seems to have it in the usual folders. The answer errs towards yes, which changes nothing.
bool is_on_this_machine(const BuildLookup& lookup, const Platform& platform) {
  if (!platform.intersect(Platform::host())) return false;
  const PackageFiles machine("/", {});
  const std::string name = to_lower(lookup.name);
  const auto module = std::ranges::find(find_modules(), name, [](const FindModule& one) { return to_lower(one.name); });
  const std::string header = module == find_modules().end() ? lookup.name : std::string(module->header);
  const auto has_header = [&](const fs::path& folder) { return machine.has_file(folder / header); };
  if (std::ranges::any_of(find_include_folders(machine, Platform::host()), has_header)) return true;
  if (lookup.kind == BuildLookup::Kind::header || module != find_modules().end()) return false;
  const auto is_named = [&](const std::string& other) {
    return to_lower(other) == name || "lib" + to_lower(other) == name;
  };
  return std::ranges::any_of(find_pkg_config_files(machine, Platform::host()), is_named,
                             [](const fs::path& file) { return file.stem().string(); }) ||
         std::ranges::any_of(find_libraries(machine, Platform::host()), is_named, installed_name) ||
         (lookup.kind == BuildLookup::Kind::package &&
          std::ranges::any_of(find_cmake_configs(machine, Platform::host()), is_named, &CMakeConfig::package));
}

bool is_met(const BuildLookup& lookup, const OptionalPart& part, const PackagePlan& package,
            std::span<const Provider> packages) {
  if (provider_for(lookup, packages) != nullptr || is_toolchain_library(lookup.name)) return true;
  // A demo is not worth a build that depends on the machine.
  if (!part.is_for_users) return lookup.name == "Threads";
  // These two modules of CMake find libraries, although no package can stand in for them.
  const bool is_for_windowing = lookup.name == "OpenGL" || lookup.name == "X11";
  return (is_module_for_a_tool(lookup.name) && !is_for_windowing) || is_on_this_machine(lookup, package.platform);
}

}  // namespace

void turn_off_unmet_parts(const PackagePlan& package, PackageContents& contents, std::span<const Provider> packages) {
  const auto is_named_tool = [&](const std::string& program) {
    const auto& tools = package.description().tools;
    return tools && std::ranges::any_of(*tools, [&](const auto& tool) {
             return tool.first == program || fs::path(tool.second).filename() == program;
           });
  };
  for (const OptionalPart& part : contents.project.optional_parts) {
    const auto is_there = [&](const BuildLookup& lookup) { return is_met(lookup, part, package, packages); };
    if (std::ranges::any_of(part.programs, is_named_tool) || std::ranges::all_of(part.requirements, is_there)) continue;
    const auto option = std::ranges::find(contents.project.options, part.option, &CMakeOption::name);
    if (option != contents.project.options.end()) option->extra_off = "OFF";
  }
}

std::string describe_extras(const PackagePlan& package, const PackageContents& contents) {
  const auto options = options_of(package, contents);
  Strings extras;
  for (const auto& [name, default_value, extra_off] : contents.project.options) {
    const auto given = options.find(name);
    if (extra_off.empty() || given == options.end() || given->second != extra_off) continue;
    extras.push_back(name.starts_with("--") ? name : fmt::format("{}={}", name, extra_off));
  }
  return extras.empty() ? "" : fmt::format("{}: extras off: {}", package.name, join(extras, ", "));
}

}  // namespace stax

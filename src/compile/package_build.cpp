#include "compile/package_build.h"

#include <fcntl.h>
#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "base/process.h"
#include "base/text.h"
#include "compile/relocate.h"
#include "system/need.h"

namespace stax {
namespace {

constexpr std::size_t kLinesOfAnError = 10;

bool tells_of_an_error(std::string_view line) {
  constexpr std::array kMarks{"error: ",       "Error: ",     "ERROR: ",         "CMake Error",   "undefined reference",
                              "No space left", ": not found", "No rule to make", "cannot find -l"};
  return std::ranges::any_of(kMarks, [&](const char* mark) { return line.find(mark) != line.npos; });
}

// With the indented lines that follow it. Without any, the end of the output.
std::string first_error(std::string_view output) {
  std::vector<std::string_view> lines = split(output, '\n');
  std::erase_if(lines, [](std::string_view line) { return trim(line).empty(); });
  auto line = std::ranges::find_if(lines, tells_of_an_error);
  const bool is_found = line != lines.end();
  if (!is_found) line = lines.end() - static_cast<std::ptrdiff_t>(std::min(lines.size(), kLinesOfAnError / 2));
  Strings shown;
  for (; line != lines.end() && shown.size() < kLinesOfAnError; ++line) {
    if (is_found && !shown.empty() && !line->starts_with(' ')) break;
    shown.push_back(fmt::format("    {:.400}", *line));
  }
  return join(shown, "\n");
}

// Copying in any order would make some generated files look older than their sources.
void give_one_time(const fs::path& tree) {
  const auto now = fs::file_time_type::clock::now() - std::chrono::seconds(2);
  for (const auto& entry : fs::recursive_directory_iterator(tree)) {
    if (!entry.is_symlink()) fs::last_write_time(entry, now);
  }
}

}  // namespace

PackageBuild::PackageBuild(BuildOrder order, const fs::path& parent, Environment variables)
    : BuildOrder(std::move(order)),
      environment(std::move(variables)),
      temporary_(parent),
      folder_(fs::canonical(temporary_.path())) {
  copy_tree(tree, folder_ / "source");
  add_missing_resources(source(), contents.project);
  if (contents.kind == PackageContents::Kind::autotools_project) give_one_time(folder_ / "source");
  for (const fs::path& path : {binary(), prefix(), folder_ / "tmp"}) create_folders(path);
  environment.set("TMPDIR", folder_ / "tmp");
  environment.set("CCACHE_BASEDIR", folder_);
  environment.set("GIT_CEILING_DIRECTORIES", folder_);
  environment.set("SOURCE_DATE_EPOCH", "0");
}

Strings PackageBuild::as_plain_words(Strings words) const {
  for (std::string& word : words) {
    if (is_word(word, "_./:@+,-=")) continue;
    const fs::path file = folder_ / "flags" / Digest::of(word).hex().substr(0, 16);
    update_file(file, '"' + replace_all(replace_all(word, "\\", "\\\\"), "\"", "\\\"") + "\"\n");
    word = '@' + file.string();
  }
  return words;
}

Strings PackageBuild::compile_flags(Language language) const {
  Strings flags;
  // So a plain #include, also of a configure check, gets the locked copy.
  for (const std::size_t index : visible_dependencies()) {
    const PrebuiltPackage& dependency = *dependencies[index];
    for (const std::string& folder : dependency.contents.header_folders()) {
      if (fs::path(folder).filename() == "include")
        add_unique(flags, {"-isystem" + (dependency.root / folder).string()});
    }
  }
  append(flags, (language == Language::cxx ? toolchain.cxx : toolchain.c).flags);
  append(flags, language == Language::cxx ? cxx_hiding_flags : c_hiding_flags);
  const std::string source_name = debug_name_of_sources(plan, key);
  // The last that fits counts. Meson and ccache make paths relative.
  for (const auto& [from, to] : {std::pair<std::string, std::string>(folder_, "."),
                                 {folder_ / "source", source_name},
                                 {"../source", source_name}})
    flags.push_back(fmt::format("-ffile-prefix-map={}={}", from, to));
  for (const PrebuiltPackage* dependency : dependencies) {
    if (dependency->root.string().find('=') == std::string::npos)
      flags.push_back(
          fmt::format("-ffile-prefix-map={}={}", dependency->root.string(), debug_name_of_root(*dependency)));
  }
  return as_plain_words(std::move(flags));
}

std::vector<std::size_t> PackageBuild::visible_dependencies() const {
  Strings names;
  for (const Dependency& need : needs) {
    if (need.visibility.self && !need.tool) names.push_back(need.name);
  }
  std::vector<std::size_t> visible;
  for (std::size_t index = dependencies.size(); index-- > 0;) {
    const PrebuiltPackage& dependency = *dependencies[index];
    if (!dependency.is_linkable || std::ranges::count(names, dependency.plan->name) == 0) continue;
    visible.push_back(index);
    for (const Dependency& further : dependency.plan->dependencies) {
      if (further.visibility.consumers && !further.tool) names.push_back(further.name);
    }
  }
  return visible;
}

Strings PackageBuild::link_flags(const Strings& of_toolchain) const {
  Strings flags;
  for (const PrebuiltPackage* dependency : dependencies) {
    Strings libraries;
    for (const InstalledLibrary& library : dependency->contents.libraries) libraries.push_back(library.file);
    for (const Target& target : dependency->contents.targets) libraries.push_back(target.library);
    for (const std::string& library : dependency->is_linkable ? libraries : Strings{}) {
      if (library.empty()) continue;
      const std::string folder = (dependency->root / library).parent_path();
      add_unique(flags, {"-L" + folder});
      if (is_shared_library(library)) add_unique(flags, {"-Wl,-rpath," + folder});
    }
  }
  flags.push_back("-Wl,-rpath," + reserved_rpath());
  append(flags, of_toolchain);
  append(flags, link_hiding_flags);
  return as_plain_words(std::move(flags));
}

Strings PackageBuild::launcher(Language language) const {
  Strings words{slots.launcher()};
  append(words, (language == Language::cxx ? toolchain.cxx : toolchain.c).launcher);
  return words;
}

fs::path PackageBuild::require_tool(const std::string& program, const std::string& debian_package) const {
  if (const auto found = find_program(program, environment)) return *found;
  throw Error(
      ErrorKind::local_io,
      fmt::format("compiling {} needs {}, which was not found\n  declared at {}", plan.name, program, plan.declared_at),
      "install it: " + join(install_command({.kind = "apt", .name = debian_package}), " "));
}

fs::path PackageBuild::ninja() const {
  const fs::path of_consumer = toolchain.path_of("CMAKE_MAKE_PROGRAM");
  return find_program(of_consumer.filename().string().starts_with("ninja") ? of_consumer.string() : "ninja",
                      environment)
      .value_or("");
}

std::string PackageBuild::archiver() const {
  if (std::string named = toolchain.path_of("CMAKE_AR"); !named.empty()) return named;
  const auto for_target = toolchain.is_cross ? find_program(toolchain.triple() + "-ar", environment) : std::nullopt;
  return for_target ? *for_target : require_tool("ar", "binutils");
}

bool PackageBuild::succeeds(const Strings& command, const fs::path& in) {
  Strings words;
  std::ranges::transform(command, std::back_inserter(words), shell_quoted);
  FileHandle::open(log, O_WRONLY | O_CREAT | O_APPEND).write_all(fmt::format("$ {}\n", join(words, " ")), log);
  last_output_start_ = fs::file_size(log);
  return run_logged({.arguments = command, .folder = in.empty() ? binary() : in}, environment, log) == 0;
}

std::string PackageBuild::last_output() const {
  const std::string text = read_file(log).value_or("");
  return text.substr(std::min<std::size_t>(last_output_start_, text.size()));
}

std::string PackageBuild::advice() const {
  using enum PackageContents::Kind;
  if (contents.kind == meson_project) return "try `meson: {options: {NAME: VALUE}}` or `patches` in its entry";
  if (contents.kind == autotools_project) return "try `autotools: {options: [--FLAG]}` or `patches` in its entry";
  if (contents.kind == targets) return "correct its `targets`, or try `patches` in its entry";
  return fmt::format(
      "{}try `cmake: {{options: {{NAME: VALUE}}}}`, `patches` or `{}` in its entry; `stax inspect {}` lists its "
      "options",
      is_translation ? "in Bazel it sees no library of this machine, so declare those that it requires, or " : "",
      is_translation ? "needs" : "build: subproject", plan.name);
}

Error PackageBuild::failure(std::string_view step) {
  std::string output = last_output();
  const bool is_disk_full = output.find("No space left on device") != std::string::npos;
  const auto says = [&](const char* words) { return output.find(words) != std::string::npos; };
  may_lack_something_ =
      !is_disk_full && (step == "configure" || says("No such file") || says("not found") || says(kHiddenLibrary));
  // The copy will be gone when the user reads this.
  const std::string original = tree / "";
  output = replace_all(replace_all(output, (folder_ / "source/").string(), original), "../source/", original);
  return {is_disk_full ? ErrorKind::local_io : ErrorKind::unusable,
          fmt::format("{} failed to {}:\n{}\n  its log is {}\n  declared at {}", plan.name, step, first_error(output),
                      log.string(), plan.declared_at),
          is_disk_full ? "free some space, for example with `stax cache gc`" : advice()};
}

void PackageBuild::run(std::string_view step, const Strings& command, const fs::path& in) {
  if (!succeeds(command, in)) throw failure(step);
}

const PrebuiltPackage* PackageBuild::dependency_at(const fs::path& path) const {
  const auto found =
      std::ranges::find_if(dependencies, [&](const PrebuiltPackage* other) { return lies_in(path, other->root); });
  return found == dependencies.end() ? nullptr : *found;
}

std::string debug_name_of_sources(const PackagePlan& package, const Digest& key) {
  return fmt::format("{}/{}-{:.8}", kSourceLinks, package.published_name, key.hex());
}

std::string debug_name_of_root(const PrebuiltPackage& package) {
  return debug_name_of_sources(*package.plan, package.key) + "-installed";
}

Link link_to(const PrebuiltPackage& dependency, const std::string& target, Visibility visibility) {
  return {.package = dependency.key.hex(),
          .target = target == dependency.plan->name ? "" : target,
          .visibility = visibility};
}

}  // namespace stax

#include "compile/package_build.h"

#include <fcntl.h>
#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "base/process.h"
#include "base/text.h"
#include "inspect/needs.h"
#include "system/need.h"

namespace stax {
namespace {

constexpr std::size_t kLinesOfAnError = 10;

bool tells_of_an_error(std::string_view line) {
  constexpr std::array kMarks{"error: ",       "Error: ",     "ERROR: ",         "CMake Error",   "undefined reference",
                              "No space left", ": not found", "No rule to make", "cannot find -l"};
  return std::ranges::any_of(kMarks, [&](const char* mark) { return line.find(mark) != line.npos; });
}

// Copying in any order would make some generated files look older than their sources.
void give_one_time(const fs::path& tree) {
  const auto now = fs::file_time_type::clock::now() - std::chrono::seconds(2);
  for (const auto& entry : fs::recursive_directory_iterator(tree)) {
    if (!entry.is_symlink()) fs::last_write_time(entry, now);
  }
}

}  // namespace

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

std::string way_up(const fs::path& file) {
  std::string way;
  for (auto depth = std::ranges::count(file.native(), '/'); depth > 0; --depth) way += "/..";
  return way;
}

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
  // A build folder often lies inside a clone, so a package may ask git from there.
  const bool fetches =
      std::ranges::count(contents.project.lookups, BuildLookup::Kind::fetch_content, &BuildLookup::kind) > 0;
  if (contents.project.asks_git && !fetches && std::holds_alternative<GitSource>(plan.files) &&
      fs::is_directory(tree / ".git"))
    update_file(binary() / ".git", fmt::format("gitdir: {}\n", (folder_ / "source/.git").string()));
  environment.set("SOURCE_DATE_EPOCH", "0");
}

void PackageBuild::warn(Check check, std::string_view message) {
  add_unique(result.warnings, {finding(check, message)});
}

Strings PackageBuild::as_plain_words(Strings words) const {
  for (std::string& word : words) {
    if (is_word(word, "_./:@+,-=")) continue;
    word = driver().through_response_file(word, folder_ / "flags" / Digest::of(word).hex().substr(0, 16));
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
        add_unique(flags, {driver().system_include_flag(dependency.root / folder)});
    }
  }
  append(flags, (language == Language::cxx ? toolchain.cxx : toolchain.c).flags);
  append(flags, language == Language::cxx ? cxx_hiding_flags : c_hiding_flags);
  const std::string source_name = debug_name_of_sources(plan, key);
  // The last that fits counts. Meson and ccache make paths relative.
  for (const auto& [from, to] : {std::pair<std::string, std::string>(folder_, "."),
                                 {folder_ / "source", source_name},
                                 {"../source", source_name}})
    flags.push_back(driver().map_path(from, to));
  for (const PrebuiltPackage* dependency : dependencies) {
    if (dependency->root.string().find('=') == std::string::npos)
      flags.push_back(driver().map_path(dependency->root.string(), debug_name_of_root(*dependency)));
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
  const auto add = [&](LinkItem::Kind kind, const std::string& folder) {
    add_unique(flags, driver().spell(LinkItem{.kind = kind, .value = folder}));
  };
  for (const PrebuiltPackage* dependency : dependencies) {
    Strings libraries = dependency->contents.libraries;
    for (const Component& component : dependency->contents.components) {
      libraries.push_back(component.location);
      append(libraries, values_of(component.link, LinkItem::Kind::file));
    }
    for (const fs::path library : dependency->is_linkable ? libraries : Strings{}) {
      if (!is_library(library) || library.is_absolute()) continue;
      add(LinkItem::Kind::folder, (dependency->root / library).parent_path());
      if (is_shared_library(library)) add(LinkItem::Kind::run_path, (dependency->root / library).parent_path());
    }
  }
  add(LinkItem::Kind::run_path, format().reserved_run_path());
  append(flags, of_toolchain);
  append(flags, link_hiding_flags);
  return as_plain_words(std::move(flags));
}

Strings PackageBuild::own_flags(const Strings& words, Language language) const {
  const std::vector<Strings> of_stax = driver().split_flags(compile_flags(language));
  Strings flags;
  for (const Strings& flag : driver().split_flags(words)) {
    const FlagRole role = driver().role_of(flag.front());
    const bool is_dropped =
        role == FlagRole::diagnostic || role == FlagRole::warnings_as_errors || role == FlagRole::own_outputs;
    if (!is_dropped && std::ranges::count(of_stax, flag) == 0) append(flags, flag);
  }
  return flags;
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
  std::vector<Provider> providers{{&plan, &contents}};
  for (const PrebuiltPackage* dependency : dependencies) providers.push_back({dependency->plan, &dependency->contents});
  const Strings unmet = unmet_lookups(contents, providers);
  const Strings switches = switches_that_are_on(plan, contents.project);
  return fmt::format(
      "{}{}try `cmake: {{options: {{{}}}}}`, `patches` or `{}` in its entry; `stax inspect {}` lists its options",
      unmet.empty() ? ""
                    : fmt::format("it requires {}; if that is missing, declare a package for it; ", join(unmet, ", ")),
      is_translation ? "in Bazel it sees no library of this machine, so declare those that it requires, or " : "",
      switches.empty() ? "NAME: VALUE" : switches.front() + ": OFF", is_translation ? "needs" : "build: subproject",
      plan.name);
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

std::string PackageBuild::relative_to(const std::string& root, std::string text) const {
  for (const std::string& own : {prefix().string(), std::string(kInstallPrefix)}) text = replace_all(text, own, root);
  for (const PrebuiltPackage* dependency : dependencies) {
    if (dependency->plan->is_used_in_place() && !dependency->contents.is_compiled) continue;
    const fs::path& path = dependency->root;
    text =
        replace_all(text, path.string(), fmt::format("{}/../{}", root, path.lexically_relative(store_folder).string()));
  }
  return text;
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

}  // namespace stax

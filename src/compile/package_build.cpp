#include "compile/package_build.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/process.h"
#include "base/text.h"
#include "inspect/needs.h"
#include "launcher/job_slots.h"
#include "launcher/settings.h"
#include "system/need.h"

namespace stax {
namespace {

// Copying in any order would make some generated files look older than their sources.
void give_one_time(const fs::path& tree) {
  const auto now = fs::file_time_type::clock::now() - std::chrono::seconds(2);
  for (const auto& entry : fs::recursive_directory_iterator(tree)) {
    if (!entry.is_symlink()) fs::last_write_time(entry, now);
  }
}

// Whether objects have its debug name in place of its path. The flag for that would split the path at '='.
bool has_mapped_root(const PrebuiltPackage& dependency) { return !contains(dependency.root.native(), "="); }

Strings folders_covered_by_key(const BuildOrder& order, const fs::path& own) {
  Strings folders{own, fs::canonical(own), order.store_folder, fs::weakly_canonical(order.store_folder)};
  for (const PrebuiltPackage* dependency : order.dependencies) folders.push_back(dependency->root);
  return folders;
}

}  // namespace

std::string way_up(const fs::path& file) {
  std::string way;
  for (auto depth = std::ranges::count(file.native(), '/'); depth > 0; --depth) way += "/..";
  return way;
}

PackageBuild::PackageBuild(BuildOrder order, const fs::path& parent, Environment variables)
    : BuildOrder(std::move(order)),
      TemporaryFolder(parent),
      environment(std::move(variables)),
      observer(machine, exposure, folders_covered_by_key(*this, path()), {dependencies, store_folder}),
      folder_(fs::canonical(path())),
      journal_(launchers_folder()) {
  copy_tree(tree, folder_ / "source");
  add_missing_resources(source(), contents.project);
  if (contents.kind == PackageContents::Kind::autotools_project || contents.kind == PackageContents::Kind::make_project)
    give_one_time(folder_ / "source");
  for (const fs::path& part : {binary(), prefix(), launchers_folder(), folder_ / "tmp"}) create_folders(part);
  journal_.create();
  if (!earlier_result.empty() && notes_objects())
    ObjectIndex::unpack(earlier_result, launchers_folder() / kEarlierObjects);
  environment.set("PYTHONDONTWRITEBYTECODE", "1");
  for (const char* name : kOnWindows ? std::vector{"TEMP", "TMP"} : std::vector{"TMPDIR"})
    environment.set(name, folder_ / "tmp");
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

fs::path PackageBuild::launchers_folder() const { return folder_ / kLaunchersFolder; }

MovingFolders PackageBuild::moving_folders() const {
  MovingFolders moving;
  if (!notes_objects()) return moving;
  moving.placeholders[folder_] = kOwnFolderPlaceholder;
  for (const PrebuiltPackage* other : dependencies) {
    if (has_mapped_root(*other)) moving.placeholders[other->root] = fmt::format("<dependency {}>", other->stable_name);
  }
  return moving;
}

void PackageBuild::put_on_path(const Strings& folders) {
  Strings search_path = split_path_list(environment.get("PATH").value_or(kDefaultSearchPath));
  const auto of_user =
      std::ranges::find_if(search_path, [&](const std::string& part) { return observer.is_outside(part); });
  search_path.insert(of_user, folders.begin(), folders.end());
  // A compiler's other programs may lie beside it, where no build would look for them now.
  for (const Compiler* compiler : {&toolchain.c, &toolchain.cxx}) {
    if (!compiler->command.empty()) add_unique(search_path, {fs::path(compiler->command.front()).parent_path()});
  }
  environment.set("PATH", join_path_list(search_path));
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
  const CompilerIdentity& compiler = toolchain.identity_of(language);
  const std::string source_name = debug_name_of_sources(plan, key);
  // The last that fits counts. Meson and ccache make paths relative.
  for (const auto& [from, to] : {std::pair<std::string, std::string>(folder_, "."),
                                 {folder_ / "source", source_name},
                                 {"../source", source_name}})
    append(flags, driver().map_path(from, to, compiler));
  for (const PrebuiltPackage* dependency : dependencies) {
    if (has_mapped_root(*dependency))
      append(flags, driver().map_path(dependency->root.string(), dependency->debug_name, compiler));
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

Strings PackageBuild::library_folders(bool only_shared) const {
  Strings folders;
  for (const PrebuiltPackage* dependency : dependencies) {
    Strings libraries = dependency->contents.libraries;
    for (const Component& component : dependency->contents.components) {
      libraries.push_back(component.location);
      append(libraries, values_of(component.link, LinkItem::Kind::file));
    }
    for (const fs::path library : dependency->is_linkable ? libraries : Strings{}) {
      if (library.is_relative() && (only_shared ? needs_run_path(library) : is_library(library)))
        add_unique(folders, {(dependency->root / library).parent_path()});
    }
  }
  return folders;
}

Strings PackageBuild::link_flags(const Strings& of_toolchain) const {
  Strings flags;
  const auto add = [&](LinkItem::Kind kind, const std::string& folder) {
    append(flags, driver().spell(LinkItem{.kind = kind, .value = folder}));
  };
  for (const std::string& folder : library_folders(/*only_shared=*/false)) add(LinkItem::Kind::folder, folder);
  for (const std::string& folder : library_folders(/*only_shared=*/true)) add(LinkItem::Kind::run_path, folder);
  if (format().has_run_paths()) add(LinkItem::Kind::run_path, reserved_run_path());
  append(flags, of_toolchain);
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

fs::path PackageBuild::require_tool(const std::string& program, const std::string& debian_package) const {
  if (const auto found = find_program(program, without_launchers(environment))) return *found;
  throw Error(
      ErrorKind::local_io,
      fmt::format("compiling {} needs {}, which was not found\n  declared at {}", plan.name, program, plan.declared_at),
      kOnWindows ? "install it, and put it on PATH"
                 : "install it: " + join(install_command({.kind = "apt", .name = debian_package}), " "));
}

fs::path PackageBuild::ninja() const {
  const fs::path of_consumer = toolchain.path_of("CMAKE_MAKE_PROGRAM");
  return find_program(of_consumer.filename().string().starts_with("ninja") ? of_consumer.string() : "ninja",
                      without_launchers(environment))
      .value_or("");
}

std::string PackageBuild::archiver() const {
  if (std::string named = toolchain.path_of("CMAKE_AR"); !named.empty()) return named;
  const auto for_target = toolchain.is_cross ? find_program(toolchain.triple() + "-ar", environment) : std::nullopt;
  return for_target ? *for_target : require_tool("ar", "binutils");
}

std::string PackageBuild::resource_compiler() const {
  if (toolchain.platform.os != "windows") return {};
  const Strings usual =
      driver().is_msvc() ? Strings{"rc", "llvm-rc"} : Strings{toolchain.triple() + "-windres", "windres"};
  const std::string named = toolchain.path_of("CMAKE_RC_COMPILER");
  for (const std::string& name : named.empty() ? usual : Strings{named}) {
    if (const auto program = find_program(name, without_launchers(environment))) return *program;
  }
  return {};
}

void PackageBuild::make_archive(const fs::path& archive, const Strings& objects) {
  create_folders(archive.parent_path());
  Strings command{archiver()};
  append(command, driver().archive_arguments(archive));
  append(command, objects);
  run("archive its objects", command);
}

bool PackageBuild::succeeds(const Strings& command, const fs::path& in) {
  misses_before_last_ = observer.misses.size();
  CommandTimes times{.is_one_job = fs::exists(launchers_folder() / kHeldSlot)};
  const double start = seconds_since_1970();
  last_ = log.run({.arguments = command, .folder = in.empty() ? binary() : in}, environment, folder_);
  times.seconds = seconds_since_1970() - start;
  const MovingFolders moving = moving_folders();
  InputHasher inputs(moving);
  journal_.read([&](const Launch& launch) {
    observer.take(launch);
    objects.add(launch, inputs, moving);
    if (launch.seconds > 0) (launch.headers.empty() ? times.links : times.compiles).push_back(launch.seconds);
  });
  log.write(times);
  check_for_trouble();
  return last_.status == 0;
}

bool PackageBuild::succeeds_as_one_job(const Strings& command, const fs::path& in) {
  const FileHandle slot = take_job_slot(slots_folder, jobs);
  create_job_slots(launchers_folder() / kHeldSlot, 1);
  const bool has_succeeded = succeeds(command, in);
  remove_tree(launchers_folder() / kHeldSlot);
  return has_succeeded;
}

// A check that has met either gives the wrong answer, and the build goes on.
void PackageBuild::check_for_trouble() {
  const std::optional<Trouble> trouble = last_.output.tells_of_full_disk() ? Trouble::full_disk : journal_.trouble();
  if (!trouble) return;
  const bool is_full = trouble == Trouble::full_disk;
  throw Error(
      ErrorKind::local_io,
      fmt::format("{} while {} was compiled, so its result is not kept\n  its log is {}",
                  is_full ? "No space left on device" : "a compiler was killed", plan.name, log.file().string()),
      is_full ? "free some space, for example with `stax cache gc`"
              : "if the machine ran out of memory, lower CMAKE_BUILD_PARALLEL_LEVEL or -j");
}

std::string PackageBuild::advice() const {
  using enum PackageContents::Kind;
  if (contents.kind == meson_project) return "try `meson: {options: {NAME: VALUE}}` or `patches` in its entry";
  if (contents.kind == autotools_project) return "try `autotools: {options: [--FLAG]}` or `patches` in its entry";
  if (contents.kind == make_project)
    return "try `make: {targets: [NAME], options: [NAME=VALUE]}`, `targets` or `patches` in its entry";
  if (contents.kind == targets) return "correct its `targets`, or try `patches` in its entry";
  std::vector<Provider> providers{{&plan, &contents}};
  for (const PrebuiltPackage* dependency : dependencies) providers.push_back({dependency->plan, &dependency->contents});
  const std::string unmet = names_of(unmet_lookups(contents, providers));
  const Strings switches = switches_that_are_on(plan, contents.project);
  return fmt::format(
      "{}{}try `cmake: {{options: {{{}}}}}`, `patches` or `{}` in its entry; `stax inspect {}` lists its options",
      unmet.empty() ? "" : fmt::format("it requires {}; if that is missing, declare a package for it; ", unmet),
      is_translation ? "in Bazel it sees no library of this machine, so declare those that it requires, or " : "",
      switches.empty() ? "NAME: VALUE" : switches.front() + ": OFF", is_translation ? "needs" : "build: subproject",
      plan.name);
}

Error PackageBuild::failure(std::string_view step, bool is_on_purpose) {
  std::string output = with_plain_line_ends(last_output());
  failed = Failure{.error = all_errors(output),
                   .first_miss = misses_before_last_,
                   .is_of_configure = step == "configure",
                   .is_on_purpose = is_on_purpose,
                   .met_hidden_library = contains(output, kHiddenLibrary)};
  // The build's own path may name a library by chance.
  for (const fs::path& own : {folder_, store_folder}) failed->error = replace_all(failed->error, own.native(), "");
  // The copy will be gone when the user reads this.
  const std::string original = tree / "";
  output = replace_all(replace_all(output, (folder_ / "source/").string(), original), "../source/", original);
  return {ErrorKind::unusable,
          fmt::format("{} failed to {}:\n{}\n  its log is {}\n  declared at {}", plan.name, step, first_error(output),
                      log.file().string(), plan.declared_at),
          advice()};
}

void PackageBuild::run(std::string_view step, const Strings& command, const fs::path& in) {
  if (!succeeds(command, in)) throw failure(step);
}

std::string PackageBuild::relative_to(const std::string& root, std::string text) const {
  for (const std::string& own : {prefix().string(), std::string(kInstallPrefix)}) text = replace_all(text, own, root);
  for (const PrebuiltPackage* dependency : dependencies) {
    if (dependency->plan->is_used_in_place() && !dependency->contents.is_compiled) continue;
    const fs::path& place = dependency->root;
    text = replace_all(text, place.string(),
                       fmt::format("{}/../{}", root, place.lexically_relative(store_folder).string()));
  }
  return text;
}

const PrebuiltPackage* PackageBuild::dependency_at(const fs::path& file) const {
  const auto found =
      std::ranges::find_if(dependencies, [&](const PrebuiltPackage* other) { return lies_in(file, other->root); });
  return found == dependencies.end() ? nullptr : *found;
}

std::string debug_name_of_sources(const PackagePlan& package, const Digest& key) {
  return fmt::format("{}/{}-{:.8}", kSourceLinks, package.published_name, key.hex());
}

}  // namespace stax

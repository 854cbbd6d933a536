#include "import/pin_entry.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"
#include "edit/row_changes.h"
#include "format/entry_reader.h"
#include "git/submodules.h"
#include "import/package_variables.h"
#include "listfile/condition.h"

namespace stax {
namespace {

void put(Value& map, std::string key, std::string text) {
  map.children.push_back(Value::of(std::move(key), std::move(text)));
}

void put_map(Value& map, std::string key, std::vector<Value> members) {
  map.children.push_back({.kind = Value::Kind::map, .children = std::move(members), .key = std::move(key)});
}

void put_repository(GitSource git, const WantedLibrary& pin, Project& project, Value& entry) {
  // That is what FetchContent takes if it is given no tag.
  const GitSource master{.url = git.url, .rev = "master"};
  if (git.rev.empty() && pin.build != WantedLibrary::Build::always && project.git().has_ref(master)) git = master;
  put(entry, "git", git.url);
  if (!git.rev.empty()) put(entry, "rev", git.rev);
  const bool tells_version = !looks_like_commit(git.rev) && version_of(git, git.rev);
  if (!git.rev.empty() && !tells_version && pin.version != "0" && Version::parse(pin.version))
    put(entry, "version", pin.version);
  if (unfetched_submodules(project.git().checkout(git).folder).empty()) return;
  if (pin.submodules && !pin.submodules->empty()) {
    entry.children.push_back(Value::list_of("submodules", *pin.submodules));
  } else {
    put(entry, "submodules", pin.submodules ? "false" : "true");
  }
}

void put_archive(const ArchiveSource& archive, const WantedLibrary& pin, Value& entry) {
  put(entry, "url", archive.url);
  if (is_word(pin.version, "._+-") && pin.version != tag_of(archive)) put(entry, "version", pin.version);
  if (archive.digest) put(entry, "sha256", archive.digest->hex());
}

// With its submodules and its patches.
fs::path files_of_entry(Entry entry, Project& project) {
  const Package& package = project.source().fetch(entry.source);
  set_pin(entry.source, package.pin());
  auto plan = plan_alone(entry.source, package, Platform::host());
  if (!plan) throw Error(ErrorKind::unusable, lock_key(entry.source) + " is not for this platform");
  plan->overlay = entry.overlay;
  return materialise({&*plan, 1}, project.fetch_context()).front();
}

// CMake's own variables reach a package with the toolchain. Every package reads BUILD_SHARED_LIBS.
std::vector<Setting> settings_that_reach(const WantedLibrary& pin, const fs::path& files) {
  const std::set<std::string> read = variables_read_by(files);
  std::vector<Setting> settings;
  std::ranges::copy_if(pin.variables, std::back_inserter(settings), [&](const Setting& variable) {
    if (variable.name == "BUILD_TESTING" && !listfile::is_off(variable.value.value_or(""))) return false;
    return variable.name == "BUILD_SHARED_LIBS" ||
           (read.contains(variable.name) &&
            !is_listed("CMAKE_* PROJECT_* CPACK_* CPM_* FETCHCONTENT_*", variable.name));
  });
  std::ranges::copy(pin.options, std::back_inserter(settings));
  return settings;
}

void put_options(const WantedLibrary& pin, const fs::path& files, Value& entry, std::vector<Omission>& omissions) {
  Value options{.kind = Value::Kind::map, .key = "options"};
  for (const Setting& setting : settings_that_reach(pin, files)) {
    options.take(setting.name);
    if (setting.value && is_word(setting.name, "_.+-")) {
      put(options, setting.name, *setting.value);
    } else {
      omissions.push_back(
          {setting.where, pin.name,
           fmt::format("its option {} is a path, differs by platform, or only a configure can tell it", setting.name)});
    }
  }
  if (!options.children.empty()) put_map(entry, "cmake", {options});
}

}  // namespace

Value entry_for_pin(const WantedLibrary& pin, Project& project, std::vector<Omission>& omissions) {
  Value entry = Value::map_of({});
  const Source& source = pin.source.value();
  if (const auto* git = std::get_if<GitSource>(&source)) put_repository(*git, pin, project, entry);
  if (const auto* archive = std::get_if<ArchiveSource>(&source)) put_archive(*archive, pin, entry);
  const std::string name = to_valid_name(pin.name);
  if (to_lower(written_name({.source = source})) != to_lower(name)) put(entry, "as", name);
  Strings patches;
  for (const fs::path& patch : pin.patches) patches.push_back(patch.lexically_proximate(project.folder()));
  if (!patches.empty()) entry.children.push_back(Value::list_of("patches", patches));

  const fs::path files = files_of_entry(read_entry(entry, {.folder = project.folder()}), project);
  const bool has_lists = fs::exists(files / pin.subdir / "CMakeLists.txt");
  if (pin.build == WantedLibrary::Build::never || (pin.build == WantedLibrary::Build::with_cmake_lists && !has_lists)) {
    put_map(entry, "targets", {});
    return entry;
  }
  if (!pin.subdir.empty() && pin.subdir != ".") put(entry, "subdir", pin.subdir);
  if (has_lists) put_options(pin, files, entry, omissions);
  return entry;
}

Value row_keys_for_pin(const Row& row, const WantedLibrary& pin, const Value& entry) {
  const auto label = pin.version == "0" ? std::nullopt : Version::parse(pin.version);
  const bool is_commit = looks_like_commit(selector_of(pin.source.value()));
  const auto tagged = is_commit ? std::nullopt : version_in_row(row, *pin.source);
  Value keys = row.keys.of(tagged ? tagged : label);
  keys.take("submodules");
  if (pin.build != WantedLibrary::Build::always || !pin.subdir.empty()) keys.take("subdir");
  // The project links the targets of the library's own CMake files, which another build would not give.
  const bool has_other_build = std::ranges::any_of(
      keys.children, [](const Value& key) { return is_listed("targets meson autotools make", key.key); });
  const bool is_only_files = entry.find("targets") != nullptr;
  if (is_only_files || (has_other_build && pin.build != WantedLibrary::Build::always)) return Value::map_of({});
  // The project's own options win.
  Value* options = keys.find("cmake") != nullptr ? keys.find("cmake")->find("options") : nullptr;
  const Value* own = entry.find("cmake") != nullptr ? entry.find("cmake")->find("options") : nullptr;
  if (options != nullptr && own != nullptr)
    std::erase_if(options->children, [&](const Value& option) { return own->find(option.key) != nullptr; });
  return keys;
}

}  // namespace stax

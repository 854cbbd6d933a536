#include "compile/observer.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"
#include "buildfiles/install_rules.h"
#include "launcher/objects.h"
#include "toolchain/binary_format.h"
#include "usage/pkg_config_file.h"

namespace stax {
namespace {

// docs/reference/records.md lists them too.
constexpr std::string_view kExemptPrograms =
    "[ arch ash awk basename bash cat chgrp chmod chown cmp comm cp cut dash date dd diff dirname du echo egrep env "
    "expr "
    "false fgrep file find fold gawk getconf grep gzip head hostname id install join ln ls mawk mkdir mktemp mv nawk "
    "nice nproc od paste printf pwd readlink realpath rm rmdir sed seq sh sleep sort split stat tail tar tee test "
    "timeout touch tr true uname uniq wc which xargs "
    "ccache cmake cpack ctest curl git gmake make meson ninja pkg-config pkgconf wget";
// These may have the target's name before theirs.
constexpr std::string_view kExemptBinaryTools = "ar nm objdump ranlib readelf strip";

bool holds(std::string_view folder, std::string_view path) {
  return path.starts_with(folder) && (path.size() == folder.size() || path[folder.size()] == '/');
}

// CMake does that for each project that does not name its languages. The key stands for what it learns.
bool detects_cxx_compiler(const Launch& launch) {
  const auto is_its_file = [](const fs::path& file) {
    return is_listed("CMakeCXXCompiler* CXX-DetectStdlib.h", file.filename().native());
  };
  return launch.language == Language::cxx &&
         (launch.headers.empty() ? std::ranges::any_of(launch.named_files, is_its_file)
                                 : is_its_file(launch.headers.front()));
}

Strings library_files(const std::string& name, const BinaryFormat& format) {
  if (name.starts_with(':')) return {name.substr(1)};
  return {format.file_name(BinaryKind::shared_library, name), format.file_name(BinaryKind::archive, name)};
}

}  // namespace

bool is_exempt_program(std::string_view file) {
  const std::string name = program_name(file);
  return is_listed(kExemptPrograms, name) || is_listed(kExemptBinaryTools, name.substr(name.rfind('-') + 1));
}

bool Observer::is_outside(std::string_view path) const {
  return is_absolute_path(path) && !is_listed("/dev/null /dev/std* /dev/fd/* /dev/tty /proc/* /sys/*", path) &&
         std::ranges::none_of(covered_folders_, [&](const std::string& folder) { return holds(folder, path); });
}

void Observer::exempt(const std::string& folder) {
  add_unique(covered_folders_, {folder});
  for (const Lookup lookup : {Lookup::file, Lookup::existence})
    record.forget(lookup, machine_.toolchain().places.portable(folder) + '/');
}

void Observer::note(Lookup lookup, const std::string& name) {
  if (!name.empty() && record.find(lookup, name) == nullptr)
    record.add(lookup, name, machine_.state_of(lookup, name, 0));
}

void Observer::note_file(const std::string& path) {
  dependency_use.note(path);
  if (path == "/proc/cpuinfo") note(Lookup::fact, kProcessorFact);
  const std::string normal = fs::path(path).lexically_normal();
  if (is_outside(normal)) note(Lookup::file, machine_.toolchain().places.portable(path));
}

void Observer::note_existence(const std::string& path) {
  dependency_use.note_existence(path);
  const std::string normal = (fs::path(path) / "").lexically_normal().parent_path();
  if (is_outside(normal) && fs::path(normal).has_relative_path())
    note(Lookup::existence, machine_.toolchain().places.portable(normal));
}

void Observer::note_program(const std::string& name) {
  if (is_exempt_program(fs::path(name).filename().native())) return;
  if (!contains(name, "/")) return note(Lookup::program, is_word(name, "_.+-") ? program_file(name) : "");
  const Strings on_path = machine_.matches(Lookup::program, fs::path(name).filename());
  if (!on_path.empty() && on_path.front() == name) return note(Lookup::program, fs::path(name).filename());
  note_file(name);
}

Lookup Observer::lookup_of_header(const std::string& name, Language language) const {
  return exposure_.shows_header(name) ? unhidden(header_lookup(language)) : header_lookup(language);
}

void Observer::note_header(const std::string& name, Language language) {
  if (is_absolute_path(name)) return note_file(name);
  if (stays_inside(name)) note(lookup_of_header(name, language), name);
}

void Observer::note_library(const std::string& name) {
  for (const std::string& file : library_files(name, machine_.toolchain().format()))
    note(exposure_.shows_library(name) ? Lookup::library_of_machine : Lookup::library, file);
}

void Observer::note_module(const std::string& name) {
  if (std::ranges::count(own_modules, name) > 0) return;
  note(Lookup::module, name + ".pc");
  for (const fs::path file : module_files(name, machine_)) note(Lookup::module, file.filename());
}

void Observer::note_cxx_settings() {
  for (const std::string_view line : split(trim(machine_.toolchain().cxx_settings.text()), '\n')) {
    if (!line.empty()) record.add(Lookup::cxx_setting, std::string(line), "1");
  }
}

void Observer::note_download(Download download) {
  const auto known = std::ranges::find(downloads, download.address, &Download::address);
  if (known == downloads.end()) return downloads.push_back(std::move(download));
  if (known->name.empty()) *known = std::move(download);
}

Strings Observer::library_subfolders() const { return {"lib/" + machine_.toolchain().triple(), "lib64", "lib"}; }

Strings Observer::search_configs(const std::string& package, bool is_visible) {
  Strings folders = library_subfolders();
  folders.emplace_back("share");
  Strings patterns{package + '*', fmt::format("cmake/{}*", package)};
  for (const std::string& folder : folders)
    append(patterns, {fmt::format("{}/cmake/{}*", folder, package), fmt::format("{}/{}*", folder, package)});
  Strings files;
  for (const std::string& pattern : patterns) {
    if (is_visible) note(Lookup::prefix, pattern);
    append(files, machine_.matches(Lookup::prefix, pattern));
  }
  std::erase_if(files, [lower = to_lower(package)](const fs::path& file) {
    return !is_listed(fmt::format("{0}config.cmake {0}-config.cmake", lower), to_lower(file.filename().native()));
  });
  return files;
}

// False if the lookup does not lead to this file.
bool Observer::note_found(Lookup lookup, const std::string& name, const std::string& file) {
  Strings matches = machine_.matches(lookup, name, 1);
  if (matches != Strings{file}) matches = machine_.matches(lookup, name);
  const auto found = std::ranges::find(matches, file);
  if (found == matches.end()) return false;
  record.add(lookup, name, machine_.state_of(lookup, name, static_cast<std::size_t>(found - matches.begin()) + 1));
  return true;
}

void Observer::take(const Launch& launch) {
  if (detects_cxx_compiler(launch)) return;
  if (launch.language == Language::cxx) note_cxx_settings();
  for (const std::string& folder : launch.include_folders) dependency_use.note_existence(folder);
  for (const std::string& program : launch.programs) {
    if (is_outside(program)) note_program(program);
  }
  for (const std::string& language : launch.languages) note(Lookup::fact, language);
  for (const std::string& module : launch.modules) {
    if (!note_module_in(launch.module_folders, module)) take_module(module, launch.time);
  }
  for (const std::string& address : launch.downloads)
    note_download({.address = address, .is_repository = !contains(address, "://") || address.ends_with(".git")});
  for (const std::string& file : launch.named_files) {
    if (std::error_code unseen; !fs::is_regular_file(file, unseen)) continue;
    dependency_use.note(file);
    if (is_outside(file) && !is_scratch(file)) note_file(file);
  }
  add_unique(foreign_compilers, launch.foreign_compilers);
  if (!launch.has_failed) add_unique(flags, launch.flags);
  if (!launch.headers.empty() || !launch.link_inputs.empty()) note(Lookup::fact, kAssemblerAndLinkerFact);
  has_compiled = has_compiled || !launch.headers.empty() || !launch.languages.empty();
  take_headers(launch);
  take_link(launch);
}

void Observer::take_headers(const Launch& launch) {
  Strings outside;
  std::ranges::copy_if(launch.include_folders, std::back_inserter(outside),
                       [&](const std::string& folder) { return is_outside(folder); });
  Strings search_path = outside.empty() ? Strings{} : launch.include_folders;
  for (const auto& [links, real] : outside.empty() ? decltype(real_folders){} : real_folders)
    search_path.push_back(links);
  if (!outside.empty()) append(search_path, machine_.folders_of(unhidden(header_lookup(launch.language))));

  std::unordered_set<std::string>& seen_here = seen_by_search_path_[search_path];
  for (const std::string& header : launch.headers) {
    if (seen_headers_[launch.language].insert(header).second) take_header(header, launch.language);
    if (!outside.empty() && seen_here.insert(header).second) note_earlier_places(header, search_path);
  }
  for (const Strings* names :
       {&launch.missing_headers, &launch.tested_headers, &std::as_const(tested_headers_[launch.language])}) {
    for (const std::string& name : *names) {
      note_header(name, launch.language);
      for (const fs::path folder : outside) note_file(folder / name);
    }
  }
  for (const std::string& name : launch.missing_headers) {
    Strings files =
        exposure_.shows_header(name) ? Strings{} : machine_.matches(unhidden(header_lookup(launch.language)), name);
    const bool is_here = !files.empty();
    misses.push_back({.lookup = {.kind = BuildLookup::Kind::header, .name = name},
                      .time = launch.time,
                      .files = std::move(files),
                      .is_worth_naming = is_here});
  }
}

// It matters only while a dependency is watched.
std::string Observer::behind_links(const std::string& file) const {
  std::error_code gone;
  return dependency_use.is_watching() ? fs::weakly_canonical(file, gone).string() + '\n' + file : "";
}

void Observer::take_header(const std::string& path, Language language) {
  std::error_code gone;
  if (fs::is_directory(path, gone)) return;
  dependency_use.note(behind_links(path));
  if (fs::is_regular_file(path, gone))
    add_unique(tested_headers_[language], tested_headers_in(read_file(path).value_or("")));
  std::string file = path;
  for (const auto& [links, real] : real_folders) {
    if (holds(links, path)) file = real + path.substr(links.size());
  }
  if (!is_outside(file) || is_scratch(file)) return;
  // One default folder may lie in another, and the nearest has given the name.
  Strings folders = machine_.folders_of(unhidden(header_lookup(language)));
  std::ranges::sort(folders, std::greater{});
  for (const std::string& folder : folders) {
    if (!holds(folder, file)) continue;
    const std::string name = file.substr(folder.size() + 1);
    const Lookup lookup = lookup_of_header(name, language);
    if (note_found(lookup, name, file) || note_found(unhidden(lookup), name, file)) return;
  }
  note_file(file);
  note_neighbours(file);
}

// A name in quotes is first looked for beside the file that includes it.
void Observer::note_neighbours(const fs::path& header) {
  const std::string text = read_file(header).value_or("");
  for (const std::string_view line : split(text, '\n')) {
    const auto [before, rest] = split_once(line, '"');
    if (trim(before).starts_with('#') && trim(before).ends_with("include"))
      note_existence(header.parent_path() / split_once(rest, '"').first);
  }
}

// Some scripts write their checks into /tmp, whatever TMPDIR says.
bool Observer::is_scratch(const fs::path& file) const {
  return !fs::exists(file) ||
         ((is_object(file) || language_of(file)) && !is_header(file.native()) && machine_.is_written_meanwhile(file));
}

// A file of the same name in a folder that a flag names would be taken instead.
void Observer::note_earlier_places(const std::string& header, const Strings& search_path) {
  const Strings& defaults = machine_.folders_of(Lookup::cxx_header_of_machine);
  for (auto folder = search_path.begin(); folder != search_path.end(); ++folder) {
    if (!holds(*folder, header) || header == *folder) continue;
    for (const std::string& earlier : std::span(search_path.begin(), folder)) {
      const bool is_default = std::ranges::count(defaults, earlier) > 0 ||
                              std::ranges::count(machine_.folders_of(Lookup::c_header_of_machine), earlier) > 0;
      if (!is_default) note_existence(earlier + header.substr(folder->size()));
    }
  }
}

void Observer::note_link_input(const fs::path& file) {
  if (!is_outside(file.native()) || !linked_files.insert(file).second || is_scratch(file)) return;
  const fs::path real = fs::weakly_canonical(file.parent_path()) / file.filename();
  const bool is_shown = exposure_.shows_library(name_of_library(file));
  if (!note_found(is_shown ? Lookup::library_of_machine : Lookup::library, file.filename(), real)) note_file(file);
}

void Observer::take_link(const Launch& launch) {
  for (const std::string& file : launch.link_inputs) {
    dependency_use.note(behind_links(file));
    note_link_input(file);
  }
  for (const std::string& name : launch.libraries) {
    const Strings files = library_files(name, machine_.toolchain().format());
    bool is_in_named_folder = false;
    for (const fs::path folder : launch.library_folders) {
      for (const std::string& file : is_in_named_folder ? Strings{} : files) {
        note_file(folder / file);
        is_in_named_folder = is_in_named_folder || fs::exists(folder / file);
      }
    }
    if (is_in_named_folder) continue;
    note_library(name);
    if (launch.has_failed) miss_library(name, launch.time);
  }
}

void Observer::miss_library(const std::string& name, double time) {
  note_library(name);
  Miss miss{.lookup = {.kind = BuildLookup::Kind::library, .name = name}, .time = time};
  for (const std::string& file : library_files(name, machine_.toolchain().format())) {
    if (machine_.is_hidden(Lookup::library, file)) append(miss.files, machine_.matches(Lookup::library, file));
  }
  if (!miss.files.empty() && !exposure_.shows_library(name)) misses.push_back(std::move(miss));
}

// A package may give pkg-config folders of its own choice. True if one of those has the module.
bool Observer::note_module_in(const Strings& folders, const std::string& module) {
  Strings names{module};
  bool is_found = false;
  for (std::size_t i = 0; i < names.size(); ++i) {
    for (const fs::path folder : folders) {
      const bool is_usual =
          exposure_.is_whole && std::ranges::count(machine_.folders_of(Lookup::module), folder.native()) > 0;
      const fs::path file = folder / (names[i] + ".pc");
      if (is_usual || !folder.is_absolute()) continue;
      note_file(file);
      if (!fs::is_regular_file(file)) continue;
      is_found = is_found || (i == 0 && is_outside(file.native()));
      add_unique(names, PkgConfigFile(read_file(file).value_or("")).required_modules());
      break;
    }
    if (i > 0 && exposure_.shows_module(names[i])) note_module(names[i]);
  }
  return is_found;
}

void Observer::take_module(const std::string& name, double time) {
  if (std::ranges::count(own_modules, name) > 0 || name == "pkg-config") return;
  Miss miss{.lookup = {.kind = BuildLookup::Kind::pkg_config, .name = name}, .time = time};
  if (exposure_.shows_module(name)) {
    note_module(name);
    if (!module_files(name, machine_).empty()) return;
  } else {
    miss.files = module_files(name, machine_);
  }
  // Meson asks CMake next.
  if (miss.files.empty() && !exposure_.is_whole) miss.files = search_configs(name, exposure_.shows_package(name));
  misses.push_back(std::move(miss));
}

}  // namespace stax

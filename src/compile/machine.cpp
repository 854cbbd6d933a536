#include "compile/machine.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/os.h"
#include "base/process.h"
#include "base/text.h"
#include "listfile/variables.h"

namespace stax {
namespace {

std::string hash_of_text(std::string_view text) { return short_hash(Digest::of(text)); }

Strings folders_in(const std::string& search_path) {
  Strings folders;
  for (const std::string& folder : split_path_list(search_path)) {
    if (is_absolute_path(folder)) add_unique(folders, {(fs::path(folder) / "").parent_path()});
  }
  return folders;
}

bool searches_usr_local(const Toolchain& toolchain) {
  return !toolchain.sysroots().empty() || (!toolchain.is_cross && !kOnWindows);
}

bool is_config_file(const std::string& name) { return name.ends_with(".cmake") && contains(to_lower(name), "config"); }

}  // namespace

Lookup header_lookup(Language language) { return language == Language::cxx ? Lookup::cxx_header : Lookup::c_header; }

Lookup unhidden(Lookup lookup) {
  if (lookup == Lookup::c_header) return Lookup::c_header_of_machine;
  if (lookup == Lookup::cxx_header) return Lookup::cxx_header_of_machine;
  return lookup == Lookup::library ? Lookup::library_of_machine : lookup;
}

Machine::Machine(const ProbedToolchain& toolchain, const CompilerProbe& probe, const Environment& environment,
                 FileHashes& hashes, const Store& store)
    : toolchain_(toolchain), probe_(probe), environment_(environment), hashes_(hashes), store_(store) {}

const ToolchainContents& Machine::contents() const {
  const std::scoped_lock lock(mutex_);
  if (!contents_) contents_.emplace(toolchain_, probe_, folders_of(Lookup::library), folders_of(Lookup::module));
  return *contents_;
}

const Strings& Machine::folders_of(Lookup lookup) const {
  const std::scoped_lock lock(mutex_);
  const auto known = folders_.find(lookup);
  return known != folders_.end() ? known->second : folders_[lookup] = search_path_of(lookup);
}

Strings Machine::search_path_of(Lookup lookup) const {
  using enum Lookup;
  const CompilerIdentity& compiler =
      lookup == cxx_header || lookup == cxx_header_of_machine ? toolchain_.cxx_identity : toolchain_.c_identity;
  const Strings sysroots = toolchain_.sysroots();
  Strings folders;
  if (lookup == c_header || lookup == cxx_header || lookup == c_header_of_machine || lookup == cxx_header_of_machine) {
    const bool hides = lookup != unhidden(lookup) && can_hide_from(toolchain_);
    folders = hides ? toolchain_header_folders(compiler) : compiler.default_include_folders;
  } else if (unhidden(lookup) == library_of_machine) {
    folders = toolchain_.linker.library_folders;
    // The linker looks there by itself.
    if (searches_usr_local(toolchain_))
      add_unique(folders, {fs::weakly_canonical((sysroots.empty() ? "" : sysroots.back()) + "/usr/local/lib")});
  } else if (lookup == program) {
    folders = folders_in(environment_.get("PATH").value_or(kDefaultSearchPath));
  } else if (lookup == module) {
    folders = toolchain_.pkg_config_path;
    if (const auto replaced = environment_.get("PKG_CONFIG_LIBDIR")) {
      add_unique(folders, folders_in(*replaced));
    } else if (!toolchain_.is_cross && sysroots.empty()) {
      add_unique(folders, probe_.module_folders());
    } else if (!sysroots.empty()) {
      for (const std::string& folder :
           {"lib/" + toolchain_.triple(), std::string("lib"), std::string("lib64"), std::string("share")})
        folders.push_back(fmt::format("{}/usr/{}/pkgconfig", sysroots.front(), folder));
    }
  } else if (lookup == prefix) {
    folders = prefixes(false);
  }
  return folders;
}

Strings Machine::prefixes(bool for_configs) const {
  Strings below_roots = toolchain_.prefix_path;
  for (const fs::path folder : for_configs ? folders_of(Lookup::program) : Strings{})
    add_unique(below_roots, {is_listed("bin sbin", folder.filename().native()) ? folder.parent_path() : folder});
  if (searches_all_drives(toolchain_)) return below_roots;
  add_unique(below_roots, {"/usr/local", "/usr", "/", "/usr/X11R6", "/usr/pkg", "/opt"});
  Strings roots = listfile::list_items(toolchain_.path_of("CMAKE_FIND_ROOT_PATH"));
  add_unique(roots, toolchain_.sysroots());
  if (!toolchain_.is_cross && toolchain_.sysroots().empty()) roots.emplace_back("/");
  Strings all;
  for (const fs::path root : roots) {
    for (const fs::path folder : below_roots)
      add_unique(all, {((lies_in(folder, root) ? folder : root / folder.relative_path()) / "").parent_path()});
  }
  return all;
}

// Asking for the folder first leaves one input for all that a missing folder would hold.
fs::file_type Machine::type_of(const std::string& path) const {
  if (const auto known = types_.find(path); known != types_.end()) return known->second;
  const std::size_t slash = path.rfind('/');
  const bool may_exist = slash == 0 ||
                         (kOnWindows && is_absolute_path(path) && !fs::path(path).parent_path().has_relative_path()) ||
                         (slash != std::string::npos && type_of(path.substr(0, slash)) == fs::file_type::directory);
  return types_[path] = may_exist ? environment_.inputs().type_of(path) : fs::file_type::not_found;
}

Strings Machine::config_files(const std::string& pattern) const {
  const fs::path start = pattern.substr(0, pattern.size() - 1);
  const auto names_in = [&](const fs::path& folder) {
    return type_of((folder / "").parent_path()) == fs::file_type::directory ? environment_.inputs().list(folder)
                                                                            : Strings{};
  };
  Strings files;
  for (const fs::path base : prefixes(true)) {
    for (const std::string& name : names_in(base / start.parent_path())) {
      if (!to_lower(name).starts_with(to_lower(start.filename().native()))) continue;
      const fs::path found = base / start.parent_path() / name;
      if (is_config_file(name)) files.push_back(found);
      for (const fs::path& folder : {found, found / "cmake"}) {
        for (const std::string& file : names_in(folder)) {
          if (is_config_file(file)) files.push_back(folder / file);
        }
      }
    }
  }
  return files;
}

Strings Machine::matches(Lookup lookup, const std::string& name, std::size_t most) const {
  const std::scoped_lock lock(mutex_);
  if (lookup == Lookup::prefix && name.ends_with('*')) return config_files(name);
  Strings files;
  const auto look_at = [&](std::string file) {
    if (type_of(file) == fs::file_type::regular && (lookup != Lookup::program || Inputs().is_program(file)))
      files.push_back(std::move(file));
  };
  if (lookup == Lookup::file) look_at(toolchain_.places.local(name));
  for (const std::string& folder : folders_of(lookup)) {
    if (files.size() < most) look_at((folder == "/" ? "" : folder) + '/' + name);
  }
  return files;
}

bool Machine::is_hidden(Lookup lookup, const std::string& name) const {
  if (lookup == unhidden(lookup)) return false;
  return std::ranges::none_of(matches(lookup, name), [&](const std::string& file) {
    const std::string folder = file.substr(0, file.size() - name.size() - 1);
    return lookup == Lookup::library ? contents().has_library(folder, name)
                                     : contents().has_header(folder, std::string(split_once(name, '/').first));
  });
}

// A build tool watches the files that belong to the project, but cannot watch what it makes itself.
std::string Machine::hash_of(const std::string& file) const {
  if (const auto known = known_hashes_.find(file); known != known_hashes_.end()) return known->second;
  const bool is_of_project = is_listed("<path* <project>*", toolchain_.places.portable(file)) &&
                             (toolchain_.build_folder.empty() || !lies_in(file, toolchain_.build_folder));
  if (is_of_project)
    return known_hashes_[file] = short_hash(environment_.inputs().of(Input::Scope::project).hash(file));
  environment_.inputs().note_stamp(file);
  return known_hashes_[file] = hashes_.of(file);
}

// Some files have their effect through where they lie, too.
std::string Machine::hash_of_match(Lookup lookup, const std::string& file) const {
  const bool tells_its_place =
      lookup == Lookup::prefix || (lookup == Lookup::module && contains(read_file(file).value_or(""), "pcfiledir"));
  return tells_its_place ? hash_of_text(toolchain_.places.portable(file) + hash_of(file)) : hash_of(file);
}

std::string Machine::state_of(Lookup lookup, const std::string& name, std::size_t count) const {
  const std::scoped_lock lock(mutex_);
  if (lookup == Lookup::fact) return facts_.contains(name) ? facts_.at(name) : facts_[name] = fact(name);
  if (lookup == Lookup::existence) return type_of(toolchain_.places.local(name)) == fs::file_type::not_found ? "" : "1";
  Strings found = matches(lookup, name, std::max<std::size_t>(count, 1));
  if (found.empty() || (count == 0 && is_hidden(lookup, name))) return {};
  const bool is_pattern = lookup == Lookup::prefix && name.ends_with('*');
  for (std::string& file : found) file = hash_of_match(lookup, file);
  return is_pattern ? hash_of_text(join(found, ",")) : join(found, ",");
}

Strings Machine::compiler_for(const LanguageNames& language) const {
  Strings command = toolchain_.others.at(language.cmake).command;
  if (const std::string for_target = fmt::format("{}-{}", toolchain_.triple(), language.usual_program); command.empty())
    command = {toolchain_.is_cross && find_program(for_target, environment_) ? for_target : language.usual_program};
  const auto program = find_program(command.front(), environment_);
  if (!program) return {};
  command.front() = *program;
  return command;
}

std::string Machine::fact(const std::string& name) const {
  if (name == kProcessorFact) return probe_.processor(toolchain_);
  if (name == kStoreFact) return hash_of_text(store_.packages_folder().native());
  if (name == kAssemblerAndLinkerFact) {
    std::string hashes;
    for (const std::string& program : toolchain_.linker.programs)
      hashes += state_of(contains(program, "/") ? Lookup::file : Lookup::program, program_file(program), 1);
    return hash_of_text(hashes);
  }
  const auto* language = std::ranges::find(kOtherLanguages, name, &LanguageNames::cmake);
  if (language == kOtherLanguages.end()) return hash_of_text(toolchain_.places.local(name));
  const Strings command = compiler_for(*language);
  if (command.empty()) return {};
  return hash_of_text(fmt::format("{}\n{}\n{}\n{}", hash_of(command.front()), join(std::span(command).subspan(1), "\n"),
                                  probe_.version_of(command), join(toolchain_.others.at(name).flags, "\n")));
}

std::string Machine::describe_change(Lookup lookup, const std::string& name, const std::string& state) const {
  if (lookup == Lookup::fact) {
    if (name == kProcessorFact) return "it was tuned for another processor";
    if (name == kStoreFact) return "it holds the path of another store";
    if (name == kAssemblerAndLinkerFact) return "the assembler or the linker has changed";
    if (name.starts_with('<')) return "it holds another path in place of " + toolchain_.places.local(name);
    return fmt::format("the {} compiler or its flags have changed", name);
  }
  const Strings found = matches(lookup, name);
  const std::string shown = found.empty() ? toolchain_.places.local(name) : found.front();
  if (state.empty()) return shown + " has appeared";
  return shown + (found.empty() ? " is gone" : " has changed");
}

std::string Machine::difference_from(const Record& record) const {
  for (const auto& [lookup, states] : record.lookups()) {
    if (lookup == Lookup::dependency || lookup == Lookup::interface_of_dependency) continue;
    if (lookup == Lookup::cxx_setting) {
      std::string lines;
      for (const auto& [line, state] : states) lines += line + '\n';
      const Strings changes = toolchain_.cxx_settings.changes_from(KeyInputs(lines));
      if (!changes.empty()) return join(changes, "; ");
      continue;
    }
    for (const auto& [name, state] : states) {
      const auto count = static_cast<std::size_t>(state.empty() ? 0 : std::ranges::count(state, ',') + 1);
      if (state_of(lookup, name, count) != state) return describe_change(lookup, name, state);
    }
  }
  return {};
}

Strings Machine::shown_files_in(const Record& record) const {
  using enum Lookup;
  Strings files;
  for (const auto& [lookup, states] : record.lookups()) {
    const bool is_shown =
        lookup == c_header_of_machine || lookup == cxx_header_of_machine || lookup == library_of_machine;
    for (const auto& [name, state] : states) {
      if (!state.empty() && (is_shown || lookup == file || lookup == prefix)) append(files, matches(lookup, name, 1));
    }
  }
  return files;
}

// A time in the future comes from the clock of another machine.
bool Machine::is_written_meanwhile(const fs::path& file) const {
  const auto written = change_time_of(file);
  return written > start_ && written <= std::chrono::system_clock::now();
}

std::optional<std::string> Machine::file_written_meanwhile(const Record& record) const {
  for (const auto& [lookup, states] : record.lookups()) {
    for (const auto& [name, state] : states) {
      for (const std::string& file : state.empty() ? Strings{} : matches(lookup, name, 1)) {
        if (is_written_meanwhile(file)) return file;
      }
    }
  }
  return std::nullopt;
}

}  // namespace stax

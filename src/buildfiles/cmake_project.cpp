#include "buildfiles/cmake_project.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <set>

#include "base/temporary.h"
#include "base/text.h"
#include "buildfiles/common_targets.h"
#include "buildfiles/extras.h"
#include "buildfiles/install_rules.h"
#include "buildfiles/lookups.h"
#include "buildfiles/option_effects.h"
#include "buildfiles/platform_variables.h"
#include "buildfiles/target_rules.h"
#include "listfile/interpreter.h"

namespace stax {
namespace {

using listfile::Call;
using listfile::is_known;

// The part of `path` below `root`, if it lies there.
std::optional<std::string> path_below(std::string_view root, std::string_view path) {
  if (path == root) return "";
  if (!path.starts_with(root) || path[root.size()] != '/') return std::nullopt;
  return std::string(path.substr(root.size() + 1));
}

bool is_option_command(std::string_view name) { return name == "option" || name == "cmake_dependent_option"; }

bool is_check_result(std::string_view variable) {
  constexpr std::array kWords{"have", "has", "found", "works", "supports", "supported"};
  const Strings words = words_of(variable);
  return std::ranges::find_first_of(words, kWords) != words.end();
}

constexpr std::size_t kMostWork = 4'000'000;
constexpr std::size_t kWorkOfAReading = 10'000;

// The top project is taken to find all packages that it looks for, and the subproject none.
enum class Role : std::uint8_t { top_project, subproject };

// Reads a package as a part of a build with GCC. Options that are named like extras are off, except those in `kept`.
class ProjectReader final : public listfile::Host {
 public:
  ProjectReader(const PackageFiles& files, const CMakeQuery& query, Role role, Strings kept = {})
      : files_(files), query_(query), role_(role), names_(query.names), kept_(std::move(kept)) {
    const std::string source = fmt::format("{}{}{}", kSourceRoot, query.folder.empty() ? "" : "/", query.folder);
    set_built_in_variables(source);
    interpreter_.run_folder(source, std::string(kBinaryRoot));
  }

  ProjectReading conclude() && {
    project_.folder = query_.folder;
    project_.sets_parent_scope = interpreter_.variables().outermost_was_set();
    project_.read_whole = !interpreter_.gave_up();
    for (const std::string& item : linked_) {
      if (!targets_.has(item)) lookups_.add_linked_name(item);
    }
    project_.targets = std::move(targets_).result();
    for (const auto& [file, invocations] : interpreter_.files()) {
      for (const listfile::Invocation& invocation : invocations) add_skipped_option(invocation);
    }
    for (const auto& [name, value] : query_.options) {
      if (!is_declared(name) && !mentions(name)) project_.unmentioned_options.push_back(name);
    }
    project_.common_targets = find_common_targets(interpreter_.files());
    reading_.settings = std::move(settings_).result();
    project_.compiles_outer_sources = std::ranges::any_of(
        project_.targets, [&](const CMakeTarget& target) { return may_have_outer_sources(target); });
    reading_.fallbacks = std::move(lookups_.fallbacks);
    reading_.work = interpreter_.work();
    reading_.project = std::move(project_);
    return std::move(reading_);
  }

  [[nodiscard]] const ListFiles& files() const noexcept { return interpreter_.files(); }

 private:
  void set_built_in_variables(const std::string& source) {
    listfile::Variables& variables = interpreter_.variables();
    const auto set = [&](const std::string& name, std::string text, bool certain = true) {
      variables.set_in_cache(name, {std::move(text), certain});
    };
    set_platform_variables(query_.platform, variables);
    for (const char* name : {"CMAKE_C_COMPILER_ID", "CMAKE_CXX_COMPILER_ID"}) set(name, "GNU", false);
    set("CMAKE_VERSION", "3.25.0", false);
    set("CMAKE_MODULE_PATH", "");
    set("CMAKE_SOURCE_DIR", role_ == Role::top_project ? source : "/top");
    set("CMAKE_BINARY_DIR", role_ == Role::top_project ? std::string(kBinaryRoot) : "/top-binary");
    if (role_ == Role::subproject) {
      for (const char* name : {"CMAKE_PROJECT_NAME", "PROJECT_NAME"}) set(name, "top");
    }
    set("BUILD_TESTING", "OFF");
    set_install_variables(variables);
    for (const auto& [name, value] : query_.options) variables.set(name, listfile::Value{value});
  }

  // Sources that cannot be told count as outer ones.
  [[nodiscard]] bool may_have_outer_sources(const CMakeTarget& target) const {
    const auto library = reading_.settings.find(target.name);
    if (library == reading_.settings.end() || target.type == CMakeTarget::Type::interface_library) return false;
    const std::string top = fs::path(kSourceRoot) / query_.folder;
    const auto is_outer = [&](const std::string& source) { return !is_known(source) || !source.starts_with(top); };
    const auto is_file = [](const fs::path& source) { return source.has_extension(); };
    const std::set<std::string>& sources = library->second.sources;
    return std::ranges::any_of(sources, is_outer) || std::ranges::none_of(sources, is_file);
  }

  std::optional<std::string> read(const std::string& file) override {
    const auto path = path_below(kSourceRoot, file);
    return path && files_.has_file(*path) ? std::optional(files_.read(*path)) : std::nullopt;
  }

  listfile::Truth exists(const std::string& path) override {
    const auto inside = path_below(kSourceRoot, path);
    if (!inside) return {};
    // What is not there, the package may be about to write.
    const bool is_there = files_.type_of(*inside) != fs::file_type::not_found;
    return {is_there, is_there};
  }

  bool has_target(const std::string& name) override { return targets_.has(name); }

  void on_call(const Call& call) override {
    settings_.read(call);
    count_effects(call);
    if (call.name == "add_subdirectory") return add_subdirectory(call);
    if (call.name == "project") return start_project(call);
    if (is_option_command(call.name)) return declare_option(call, call.at(2));
    if (call.name == "set" && call.has("CACHE")) return note_cached(call);
    if (call.name == "file" && call.at(0).starts_with("GLOB")) return glob_headers(call);
    if (call.name == "add_library" || call.name == "add_executable") note_missing_resources(call);
    if (call.name == "target_link_libraries" && call.likely) linked_.insert(call.from(1).begin(), call.from(1).end());
    lookups_.read(call, extras_ > 0);
    if (call.name == "find_package") find_package(call.at(0));
    if (call.likely) targets_.read(call, current_folder(), excluded_ > 0);
    installs_.read(call);
  }

  void count_effects(const Call& call) {
    const std::string_view name = call.name;
    // A likely call weighs more, since an option may do no more than make it likely.
    const std::size_t weight = call.likely ? 2 : 1;
    if (name == "add_test" || name == "enable_testing" || name.ends_with("_discover_tests")) reading_.tests += weight;
    if (name == "add_custom_target" && names_an_extra(current_folder(), names_)) reading_.documents += weight;
    if (name == "message" && call.at(0).ends_with("_ERROR") && lookups_.follows_search(call)) ++reading_.fatal_errors;
  }

  [[nodiscard]] std::string current_folder() const {
    return path_below(kSourceRoot, interpreter_.absolute(".")).value_or("..");
  }

  void find_package(const std::string& name) {
    interpreter_.run_module("Find" + name);
    if (role_ != Role::top_project) return;
    for (const std::string& prefix : {name, to_upper(name)}) {
      interpreter_.variables().set(prefix + "_FOUND", listfile::Value{"TRUE", false});
    }
  }

  void add_subdirectory(const Call& call) {
    const bool excluded = call.has("EXCLUDE_FROM_ALL");
    const bool names_binary = !call.at(1).empty() && call.at(1) != "EXCLUDE_FROM_ALL" && call.at(1) != "SYSTEM";
    const std::string source = interpreter_.absolute(call.at(0));
    const std::string binary =
        names_binary ? call.at(1) : fs::path(source).lexically_relative(interpreter_.absolute(".")).string();
    if (const auto folder = path_below(kSourceRoot, source);
        folder && call.likely && is_word(*folder, "_.+-/") && !files_.has_file(fs::path(*folder) / "CMakeLists.txt")) {
      project_.missing_folders.push_back(*folder);
    }
    const bool is_extra = names_an_extra(fs::path(source).filename().string(), names_);
    excluded_ += excluded ? 1 : 0;
    extras_ += is_extra ? 1 : 0;
    settings_.enter_folder();
    interpreter_.run_folder(source, interpreter_.absolute(binary, "CMAKE_CURRENT_BINARY_DIR"));
    settings_.leave_folder();
    extras_ -= is_extra ? 1 : 0;
    excluded_ -= excluded ? 1 : 0;
  }

  void start_project(const Call& call) {
    listfile::Variables& variables = interpreter_.variables();
    const std::string& name = call.at(0);
    const std::string& version = call.after("VERSION");
    const bool is_top = current_folder() == query_.folder;
    variables.set("PROJECT_NAME", listfile::Value{name});
    variables.set("PROJECT_IS_TOP_LEVEL", listfile::Value{is_top && role_ == Role::top_project ? "ON" : "OFF"});
    for (const std::string& prefix : {std::string("PROJECT"), name}) {
      variables.set(prefix + "_SOURCE_DIR", variables.get("CMAKE_CURRENT_SOURCE_DIR"));
      variables.set(prefix + "_BINARY_DIR", variables.get("CMAKE_CURRENT_BINARY_DIR"));
      variables.set(prefix + "_VERSION", listfile::Value{version, call.certain});
      for (const char* part : {"_VERSION_MAJOR", "_VERSION_MINOR", "_VERSION_PATCH"}) {
        if (!version.empty()) variables.set(prefix + part, listfile::unknown_value());
      }
    }
    if (!is_top || !call.likely || !is_known(name)) return;
    if (role_ == Role::top_project) variables.set("CMAKE_PROJECT_NAME", listfile::Value{name});
    project_.name = name;
    names_.push_back(name);
    if (is_word(version, ".") && is_digit(version.front()) && !version.ends_with('.')) project_.version = version;
  }

  [[nodiscard]] bool is_declared(const std::string& option) const {
    return std::ranges::count(project_.options, option, &CMakeOption::name) > 0;
  }

  [[nodiscard]] std::string extra_off(const std::string& option) const {
    return std::ranges::count(kept_, option) > 0 ? "" : value_without_extra(option, names_);
  }

  void add_option(const std::string& name, const std::string& default_value) {
    if (!is_word(name, "_.+-") || is_declared(name)) return;
    const bool is_on = listfile::is_on(default_value);
    const bool is_plain = is_on || listfile::is_off(default_value);
    project_.options.push_back({name, is_plain ? (is_on ? "ON" : "OFF") : "", extra_off(name)});
  }

  void declare_option(const Call& call, const std::string& default_value) {
    const std::string& name = call.at(0);
    add_option(name, default_value);
    if (query_.options.contains(name)) return;
    listfile::Variables& variables = interpreter_.variables();
    if (std::string off = extra_off(name); !off.empty()) {
      const bool is_off_anyway = off == "ON" ? listfile::is_on(default_value) : listfile::is_off(default_value);
      // BUILD_TESTING is CMake's own option, and means the same in every project.
      if ((!is_off_anyway || !call.certain) && name != "BUILD_TESTING") add_unique(reading_.turned_off, {name});
      variables.set_in_cache(name, {std::move(off)});
    } else if (variables.find(name) == nullptr) {
      // The consumer's BUILD_SHARED_LIBS reaches the package, and a dependent option has a condition.
      const bool certain = call.certain && call.name == "option" && name != "BUILD_SHARED_LIBS";
      variables.set_in_cache(name, {default_value.empty() ? "OFF" : default_value, certain});
    }
  }

  // In a branch that is not taken, or in a function that is not called.
  void add_skipped_option(const listfile::Invocation& invocation) {
    const auto& arguments = invocation.arguments;
    if (is_option_command(invocation.name) && !arguments.empty()) {
      add_option(arguments[0].text, arguments.size() > 2 ? arguments[2].text : "");
    }
  }

  void note_cached(const Call& call) {
    const std::string& name = call.at(0);
    const std::string& type = call.after("CACHE");
    if (!is_word(name, "_.+-") || is_check_result(name)) return;
    if (type == "BOOL" && !call.has("FORCE")) declare_option(call, call.at(1));
    const bool is_shared = type == "INTERNAL" || type == "PATH" || type == "FILEPATH";
    if (is_shared && std::ranges::count(project_.shared_variables, name) == 0)
      project_.shared_variables.push_back(name);
  }

  void note_missing_resources(const Call& call) {
    if (query_.platform.os == "windows") return;
    for (const std::string& source : call.from(1)) {
      const auto path = source.ends_with(".rc") ? path_below(kSourceRoot, interpreter_.absolute(source)) : std::nullopt;
      if (path && is_word(*path, "_.+-/") && !files_.has_file(*path)) project_.missing_resources.push_back(*path);
    }
  }

  // Lists of sources stay unknown: nothing here needs them, and they change often in a local package.
  void glob_headers(const Call& call) {
    Strings matches;
    for (const std::string& word : call.from(2)) {
      if (word == "CONFIGURE_DEPENDS") continue;
      const auto pattern = path_below(kSourceRoot, interpreter_.absolute(word));
      if (!pattern || !is_known(*pattern) || !is_header(*pattern) || ++globs_ > kMostGlobs) return;
      const fs::path path = *pattern;
      const fs::path whole = call.at(0) == "GLOB_RECURSE" ? path.parent_path() / "**" / path.filename() : path;
      for (const std::string& match : files_.glob(whole.string())) matches.push_back(fs::path(kSourceRoot) / match);
    }
    interpreter_.variables().set(call.at(1), listfile::Value{join(matches, ";"), call.certain});
  }

  [[nodiscard]] bool mentions(const std::string& variable) const {
    const auto names_it = [&](const listfile::Argument& argument) {
      return argument.text == variable || argument.text.find('{' + variable + '}') != std::string::npos;
    };
    return std::ranges::any_of(interpreter_.files(), [&](const auto& file) {
      return std::ranges::any_of(file.second,
                                 [&](const auto& call) { return std::ranges::any_of(call.arguments, names_it); });
    });
  }

  static constexpr std::size_t kMostGlobs = 200;

  const PackageFiles& files_;
  const CMakeQuery& query_;
  Role role_;
  Strings names_;
  Strings kept_;
  ProjectReading reading_;
  CMakeProject project_;
  listfile::Interpreter interpreter_{*this};
  TargetRules targets_;
  SettingsRules settings_{interpreter_, *this};
  std::set<std::string> linked_;
  InstallRules installs_{interpreter_, project_};
  LookupRules lookups_{project_};
  int excluded_ = 0;  // folders around here that are EXCLUDE_FROM_ALL
  int extras_ = 0;    // and those that hold tests and the like
  std::size_t globs_ = 0;
};

// Reads a project several times, to learn what its options guard. All readings together have one bound.
class OptionTrials {
 public:
  OptionTrials(const PackageFiles& files, const CMakeQuery& query) : files_(files), query_(query) {
    read_both_roles();
    // An option that stays on may lead to more options.
    while (keep_one_more()) read_both_roles();
    find_optional_parts();
  }

  ProjectReading as_subproject;
  ProjectReading as_top_project;

 private:
  ProjectReading read(const CMakeQuery& query, Role role) {
    ProjectReading reading = ProjectReader(files_, query, role, kept_).conclude();
    work_ += reading.work + kWorkOfAReading;
    return reading;
  }

  ProjectReading read_with(const std::string& option, const std::string& value) {
    CMakeQuery query = query_;
    query.options[option] = value;
    return read(query, Role::top_project);
  }

  void read_both_roles() {
    as_subproject = read(query_, Role::subproject);
    as_top_project = read(query_, Role::top_project);
  }

  bool keep_one_more() {
    Strings options = as_top_project.turned_off;
    add_unique(options, as_subproject.turned_off);
    for (const std::string& option : options) {
      if (!tried_.insert(option).second) continue;
      if (work_ > kMostWork) {
        as_subproject.project.read_whole = false;
        return false;
      }
      const std::string on = value_without_extra(option, query_.names) == "ON" ? "OFF" : "ON";
      if (!changes_a_library(read_with(option, on), as_top_project)) continue;
      kept_.push_back(option);
      return true;
    }
    return false;
  }

  void find_optional_parts() {
    const CMakeProject& project = as_top_project.project;
    const bool may_fail =
        as_top_project.fatal_errors > 0 || std::ranges::any_of(project.lookups, &BuildLookup::required);
    if (!may_fail || project.lookups.empty() ||
        std::ranges::count(project.targets, CMakeTarget::Type::program, &CMakeTarget::type) == 0)
      return;
    for (const auto& [name, default_value, extra_off] : project.options) {
      if (default_value != "ON" || !extra_off.empty() || query_.options.contains(name) || work_ > kMostWork) continue;
      if (auto part = optional_part(name, as_top_project, read_with(name, "OFF")))
        as_subproject.project.optional_parts.push_back(std::move(*part));
    }
  }

  const PackageFiles& files_;
  const CMakeQuery& query_;
  Strings kept_;
  std::set<std::string> tried_;
  std::size_t work_ = 0;
};

// A compiled package is the top project, and may look for more in that role.
std::vector<BuildLookup> lookups_of_both(ProjectReading& subproject, const CMakeProject& top_project) {
  std::vector<BuildLookup> lookups = std::move(subproject.project.lookups);
  for (const auto& [position, tried_first] : subproject.fallbacks) {
    const BuildLookup* same = find_same(lookups[position], top_project.lookups);
    if (same == nullptr || !same->required) add_unique(lookups[position].alternatives, {tried_first});
  }
  for (const BuildLookup& lookup : top_project.lookups) {
    if (find_same(lookup, lookups) == nullptr) add_lookup(lookup, lookups);
  }
  return lookups;
}

// `is` and `would_be` are what a project looks for with an option as it is, and with its other value.
void note_guard(const CMakeOption& option, const std::vector<BuildLookup>& is, const std::vector<BuildLookup>& would_be,
                std::vector<BuildLookup>& lookups) {
  for (BuildLookup& lookup : lookups) {
    const BuildLookup* now = find_same(lookup, is);
    const BuildLookup* then = find_same(lookup, would_be);
    if (now != nullptr && lookup.option.empty() && (then == nullptr || (now->required && !then->required)))
      lookup.option = fmt::format("{}={}", option.name, option.default_value);
  }
  for (BuildLookup lookup : would_be) {
    if (find_same(lookup, lookups) != nullptr) continue;
    lookup.required = false;
    lookup.option = fmt::format("{}={}", option.name, option.default_value == "ON" ? "OFF" : "ON");
    lookups.push_back(std::move(lookup));
  }
}

}  // namespace

std::vector<BuildLookup> lookups_by_option(const PackageFiles& files, const CMakeQuery& query,
                                           const CMakeProject& project) {
  if (project.options.empty()) return project.lookups;
  std::size_t work = 0;
  const auto read = [&](const CMakeQuery& asked) {
    ProjectReading reading = ProjectReader(files, asked, Role::subproject).conclude();
    work += reading.work + kWorkOfAReading;
    return std::move(reading.project.lookups);
  };
  std::vector<BuildLookup> lookups = project.lookups;
  const std::vector<BuildLookup> as_it_is = read(query);
  for (CMakeOption option : project.options) {
    if (const auto given = query.options.find(option.name); given != query.options.end())
      option.default_value = listfile::is_off(given->second) ? "OFF" : "ON";
    if (option.default_value.empty() || !option.extra_off.empty() || work > 4 * kMostWork) continue;
    CMakeQuery other = query;
    other.options[option.name] = option.default_value == "ON" ? "OFF" : "ON";
    note_guard(option, as_it_is, read(other), lookups);
  }
  return lookups;
}

CMakeProject read_cmake_project(const PackageFiles& files, const CMakeQuery& query) {
  OptionTrials trials(files, query);
  std::vector<BuildLookup> lookups = lookups_of_both(trials.as_subproject, trials.as_top_project.project);
  CMakeProject project = std::move(trials.as_subproject.project);
  project.lookups = std::move(lookups);
  // Many projects have their install rules only as the top project.
  CMakeProject& alone = trials.as_top_project.project;
  project.config_packages = std::move(alone.config_packages);
  project.pkg_config_modules = std::move(alone.pkg_config_modules);
  project.namespaces = std::move(alone.namespaces);
  project.headers = std::move(alone.headers);
  project.knows_all_headers = alone.knows_all_headers;
  // A bundled copy is not missed where the package that it stands in for is found.
  std::erase_if(project.missing_folders,
                [&](const std::string& folder) { return std::ranges::count(alone.missing_folders, folder) == 0; });
  for (CMakeTarget& target : project.targets) {
    const auto same = std::ranges::find(alone.targets, target.name, &CMakeTarget::name);
    if (same == alone.targets.end()) continue;
    target.installed = target.installed || same->installed;
    if (target.export_name.empty()) target.export_name = same->export_name;
  }
  return project;
}

std::map<std::string, std::string> cmake_options(const PackagePlan& package, const CMakeProject& project) {
  auto options = package.cmake().options;
  options.erase("CMAKE_BUILD_TYPE");  // it means `configuration`
  for (const CMakeOption& option : project.options) {
    if (!option.extra_off.empty()) options.emplace(option.name, option.extra_off);
  }
  return options;
}

Strings switches_that_are_on(const PackagePlan& package, const CMakeProject& project) {
  Strings names;
  for (const CMakeOption& option : project.options) {
    if (option.name == "BUILD_SHARED_LIBS") continue;  // The key `linkage` decides this one.
    if (option.default_value == "ON" && option.extra_off.empty() && !package.cmake().options.contains(option.name))
      names.push_back(option.name);
  }
  return names;
}

void add_missing_resources(const fs::path& copy, const CMakeProject& project) {
  const fs::path root = fs::canonical(copy);
  for (const std::string& file : project.missing_resources) {
    const fs::path path = fs::weakly_canonical(root / file);
    if (path == root / file && !fs::exists(fs::symlink_status(path))) update_file(path, "\n");
  }
}

bool runs_target(const PackageFiles& files, std::string_view target) {
  const CMakeQuery query;
  const ProjectReader reader(files, query, Role::top_project);
  const std::string in_expression = fmt::format(":{}>", target);
  for (const auto& [file, invocations] : reader.files()) {
    for (const listfile::Invocation& invocation : invocations) {
      std::string_view previous;
      for (const listfile::Argument& argument : invocation.arguments) {
        const std::string& text = argument.text;
        if (previous == "COMMAND" && text == target) return true;
        if (text.find("$<TARGET_FILE") != std::string::npos && text.find(in_expression) != std::string::npos)
          return true;
        previous = text;
      }
    }
  }
  return false;
}

}  // namespace stax

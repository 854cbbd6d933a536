#include "import/cmake_reading.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "base/text.h"
#include "buildfiles/extras.h"
#include "buildfiles/lookups.h"
#include "buildfiles/platform_variables.h"
#include "import/content_details.h"
#include "inspect/find_modules.h"
#include "listfile/interpreter.h"
#include "model/component.h"

namespace stax {
namespace {

using Demand = WantedLibrary::Demand;
using listfile::Call;

// These folders exist only during a configure.
constexpr std::string_view kBuildFolder = "/stax-build";
constexpr std::string_view kContentFolder = "/stax-build/content/";

// It goes before the first line, and has no newline, so that all lines keep their numbers.
constexpr const char* kReadingPrelude = "macro(CPMUsePackageLock file) include(${file}) endmacro() ";

// A project may bring the files that define these commands. Under other names, its calls still reach the host.
std::string with_known_commands_renamed(std::string text) {
  constexpr std::string_view kKnown = "cpm* fetchcontent_* externalproject_add pkg_check_modules pkg_search_module";
  for (const listfile::Invocation& invocation : listfile::parse(std::string(text))) {
    if ((invocation.name != "function" && invocation.name != "macro") || invocation.arguments.empty()) continue;
    const listfile::Argument& name = invocation.arguments.front();
    if (is_listed(kKnown, to_lower(name.text))) text[name.offset] = '-';
  }
  return text;
}

Strings components_of(const Call& call) {
  Strings components;
  bool is_among_them = true;
  for (const std::string& word : call.from(1)) {
    if (is_listed("OPTIONAL_COMPONENTS NAMES CONFIGS HINTS PATHS PATH_SUFFIXES COMPONENTS", word)) {
      is_among_them = word == "COMPONENTS";
    } else if (is_among_them && is_word(word, "_-") && !is_digit(word.front()) &&
               !is_listed("REQUIRED QUIET EXACT MODULE CONFIG GLOBAL BYPASS_PROVIDER NO_*", word)) {
      components.push_back(word);
    }
  }
  return components;
}

class ConsumerReader final : public listfile::Host {
 public:
  ConsumerReader(const fs::path& file, const CMakeSetup& setup, std::span<const ProjectSubmodule> submodules)
      : file_(file), setup_(setup), submodules_(submodules) {}

  CMakeReading run() && {
    set_platform_variables({.os = setup_.system}, variables());
    const auto preset = [&](const char* name, std::string text) {
      variables().set_in_cache(name, {std::move(text), false});
    };
    preset("CMAKE_C_COMPILER_ID", "GNU");
    preset("CMAKE_CXX_COMPILER_ID", "GNU");
    preset("CMAKE_VERSION", "3.25.0");
    preset("CMAKE_MODULE_PATH", "");
    preset("CMAKE_SOURCE_DIR", top_);
    preset("CMAKE_BINARY_DIR", std::string(kBuildFolder));
    preset("GIT_EXECUTABLE", "git");
    preset("Patch_EXECUTABLE", "patch");
    preset("BUILD_TESTING", setup_.has_tests ? "ON" : "OFF");
    interpreter_.run_folder(top_, std::string(kBuildFolder));
    if (interpreter_.gave_up()) omit(line_in(file_, 1), "", "this code takes too long to follow to its end");
    conclude_lookups();
    conclude_links();
    return std::move(reading_);
  }

 private:
  struct Declared {
    std::size_t position = 0;  // among the wanted
    bool is_likely = false;
    bool is_used = false;
    bool overrides_find_package = false;
  };

  // What a lookup has beside what LookupRules keeps.
  struct Search {
    Location where;
    Demand demand = Demand::conditional;
    Strings components;
    bool is_in_module = true;
  };

  listfile::Variables& variables() { return interpreter_.variables(); }
  std::vector<WantedLibrary>& wanted() { return reading_.findings.wanted; }
  void guess(const std::string& name, std::string text) {
    variables().set(name, listfile::Value{std::move(text), false});
  }
  void omit(Location where, std::string name, std::string reason) {
    reading_.findings.omissions.push_back({std::move(where), std::move(name), std::move(reason)});
  }

  [[nodiscard]] const ProjectSubmodule* submodule_around(const fs::path& path) const {
    const auto found = std::ranges::find_if(submodules_, [&](const auto& one) { return lies_in(path, one.folder); });
    return found == submodules_.end() ? nullptr : &*found;
  }

  std::optional<std::string> read(const std::string& file) override {
    const fs::path path = file == top_ + "/CMakeLists.txt" ? file_ : fs::path(file);
    std::error_code ignored;
    if (!fs::is_regular_file(path, ignored)) return std::nullopt;
    std::string text = read_project_text(path);
    if (const auto unended = listfile::first_unended(text)) {
      throw line_in(path, unended->line)
          .error(fmt::format("this {}() never ends", unended->name),
                 "look for a missing quote, parenthesis or end of a block");
    }
    return (path == file_ ? kReadingPrelude : "") + with_known_commands_renamed(std::move(text));
  }

  // A submodule may not be checked out yet, and what lies outside the project differs from machine to machine.
  listfile::Truth exists(const std::string& path) override {
    std::error_code ignored;
    return {.value = submodule_around(path) != nullptr || (lies_in(path, top_) && fs::exists(path, ignored))};
  }

  bool has_target(const std::string& name) override { return targets_.contains(name); }

  void on_call(const Call& call) override {
    const std::string_view name = call.name;
    if (name == "_find_package") return read_overridden_search(call);
    if (name == "include") return read_included_module(call);
    if (name == "project") return start_project(call);
    if (name == "add_subdirectory") return add_subdirectory(call);
    if (name == "set" || name == "option" || name == "cmake_dependent_option") return note_variable(call);
    if (name.starts_with("fetchcontent_")) return read_fetch_content(call);
    if (name.starts_with("cpm")) return read_cpm(call);
    if (name.ends_with("link_libraries") || name.ends_with("include_directories")) return note_links(call);
    if (name.ends_with("_discover_tests")) test_targets_.insert(call.at(0));
    if (name == "add_library" && call.likely) targets_.insert(call.at(0));
    if (name == "find_program" && call.has("patch")) guess(call.at(0), "patch");
    if (name == "externalproject_add")
      omit(where_is(call), call.at(0), "ExternalProject_Add downloads it during the build, where stax cannot answer");
    read_search(call);
  }

  [[nodiscard]] Location where_is(const Call& call) const {
    return line_in(call.file == top_ + "/CMakeLists.txt" ? file_ : fs::path(call.file), call.line);
  }

  void start_project(const Call& call) {
    const std::string& name = call.at(0);
    const bool is_top = interpreter_.absolute(".") == top_;
    project_names_.push_back(name);
    guess("PROJECT_NAME", name);
    guess("PROJECT_IS_TOP_LEVEL", is_top ? "ON" : "OFF");
    if (is_top) guess("CMAKE_PROJECT_NAME", name);
    for (const std::string& prefix : {std::string("PROJECT"), name}) {
      variables().set(prefix + "_SOURCE_DIR", variables().get("CMAKE_CURRENT_SOURCE_DIR"));
      variables().set(prefix + "_BINARY_DIR", variables().get("CMAKE_CURRENT_BINARY_DIR"));
      guess(prefix + "_VERSION", call.after("VERSION"));
    }
  }

  [[nodiscard]] bool is_about_tests(const std::string& name) const {
    std::string rest = to_lower(name);
    for (const std::string& project : project_names_) {
      if (rest == to_lower(project)) return false;
      if (rest.starts_with(to_lower(project) + '_')) rest.erase(0, project.size());
    }
    return names_tests(rest);
  }

  void add_subdirectory(const Call& call) {
    const std::string folder = interpreter_.absolute(call.at(0));
    if (folder.starts_with(kContentFolder)) return build_content(folder.substr(kContentFolder.size()), call);
    const fs::path relative = fs::path(folder).lexically_relative(top_);
    if (!setup_.has_tests && std::ranges::any_of(relative, [&](const fs::path& part) { return is_about_tests(part); }))
      return;
    if (const ProjectSubmodule* submodule = submodule_around(folder)) {
      WantedLibrary pin = submodule->pin;
      pin.demand = call.likely ? Demand::required : Demand::conditional;
      if (folder != submodule->folder) pin.subdir = fs::path(folder).lexically_relative(submodule->folder);
      pin.variables = variables_so_far();
      wanted().push_back(std::move(pin));
    } else if (!listfile::is_known(folder) && call.likely) {
      omit(where_is(call), "", "only a configure can tell which folder this adds");
    } else {
      interpreter_.run_folder(folder, (kBuildFolder / relative).lexically_normal());
    }
  }

  // No option is certain, so that what another value would ask for is seen too.
  void note_variable(const Call& call) {
    const std::string& name = call.at(0);
    if (name == "VCPKG_OVERLAY_PORTS" || name == "ENV{VCPKG_OVERLAY_PORTS}") {
      for (const std::string& folder : listfile::list_items(variables().get(name).text))
        reading_.vcpkg_overlays.emplace_back(interpreter_.absolute(folder));
    }
    const bool is_set = call.name == "set";
    const bool is_option = !is_set || (call.has("CACHE") && !call.has("FORCE") && !call.has("INTERNAL"));
    if (!is_option) {
      (call.likely ? assigned_ : perhaps_assigned_)[name] = where_is(call);
      return;
    }
    const std::string off = value_without_extra(name, project_names_);
    const listfile::Value* before = variables().find(name);
    std::string value = before != nullptr ? before->text : call.at(2).empty() ? "OFF" : call.at(2);
    // These are the project's own choices, which would reach a package only by accident.
    const bool is_own = name == "BUILD_SHARED_LIBS" || (!off.empty() && listfile::is_on(value) != (off == "ON"));
    if (call.likely && !is_own) assigned_.emplace(name, where_is(call));
    if (!off.empty() && is_about_tests(name)) {
      defaults_.emplace(name, value);
      value = setup_.has_tests == (off == "OFF") ? "ON" : "OFF";
    }
    variables().set_in_cache(name, {value, false});
  }

  [[nodiscard]] std::optional<std::string> portable(const std::string& value) const {
    const bool is_portable = listfile::is_known(value) && !contains(value, top_) && !contains(value, kBuildFolder);
    return is_portable ? std::optional(value) : std::nullopt;
  }

  std::vector<Setting> variables_so_far() {
    std::vector<Setting> settings;
    for (const auto& [name, where] : perhaps_assigned_) settings.push_back({name, std::nullopt, where});
    for (const auto& [name, where] : assigned_) {
      const listfile::Value* value = variables().find(name);
      if (value == nullptr) continue;
      const auto written = defaults_.find(name);
      settings.push_back({name, portable(written != defaults_.end() ? written->second : value->text), where});
    }
    return settings;
  }

  // The first declaration of a name wins, as it does in FetchContent and in CPM.
  void declare(const std::string& name, std::span<const std::string> details, const Call& call) {
    if (!is_word(name, "_.+-")) return omit(where_is(call), "", "only a configure can tell the name of this package");
    const auto known = declared_.find(to_lower(name));
    if (known != declared_.end() && (known->second.is_likely || !call.likely)) return;
    WantedLibrary pin =
        read_content_details(name, details, where_is(call), interpreter_.absolute(".", "CMAKE_CURRENT_LIST_DIR"));
    pin.demand = call.likely ? Demand::declared : Demand::conditional;
    pin.variables = variables_so_far();
    pin.fallback_for = finding_;
    for (Setting& option : pin.options) option.value = portable(option.value.value_or(""));
    declared_[to_lower(name)] = {wanted().size(), call.likely, false, call.has("OVERRIDE_FIND_PACKAGE")};
    wanted().push_back(std::move(pin));
  }

  // Null if it is not declared, or has been fetched already.
  WantedLibrary* fetch(const std::string& name, const Call& call) {
    const std::string lower = to_lower(name);
    for (const std::string& prefix : {name, lower}) {
      guess(prefix + "_SOURCE_DIR", fmt::format("{}{}", kContentFolder, lower));
      guess(prefix + "_BINARY_DIR", fmt::format("{}/{}", kBuildFolder, lower));
      guess(prefix + "_ADDED", "YES");
    }
    const auto known = declared_.find(lower);
    if (known == declared_.end() || known->second.is_used) return nullptr;
    WantedLibrary& pin = wanted()[known->second.position];
    known->second.is_used = call.likely;
    pin.demand = call.likely && known->second.is_likely ? Demand::required : Demand::conditional;
    pin.variables = variables_so_far();
    return &pin;
  }

  // After FetchContent_Populate(), a project adds the folder by itself.
  void build_content(const std::string& path, const Call& call) {
    const auto [name, subdir] = split_once(path, '/');
    const auto known = declared_.find(std::string(name));
    if (known == declared_.end() || (!call.likely && known->second.is_used)) return;
    WantedLibrary& pin = wanted()[known->second.position];
    if (pin.build != WantedLibrary::Build::never || downloads_only_.contains(known->first)) return;
    pin.build = WantedLibrary::Build::with_cmake_lists;
    pin.subdir = subdir;
    pin.variables = variables_so_far();
  }

  void read_fetch_content(const Call& call) {
    const bool populates = call.name == "fetchcontent_populate";
    if (call.name == "fetchcontent_declare") declare(call.at(0), call.from(1), call);
    if (call.name == "fetchcontent_makeavailable") {
      for (const std::string& name : call.arguments) fetch(name, call);
    } else if (populates && call.arguments.size() > 1) {
      omit(where_is(call), call.at(0), "this form of FetchContent_Populate always downloads; declare the content");
    } else if (WantedLibrary* pin = populates ? fetch(call.at(0), call) : nullptr) {
      pin->build = WantedLibrary::Build::never;
    }
  }

  void read_cpm(const Call& call) {
    if (call.name == "cpmdeclarepackage") {
      declare(call.at(0), cpm_details(call.from(1)), call);
    } else if (call.name == "cpmgetpackage") {
      fetch_with_cpm(call.at(0), call);
    } else if (call.name == "cpmaddpackage" || call.name == "cpmfindpackage") {
      const Call spelled{.arguments = cpm_details(call.arguments)};
      declare(spelled.after("NAME"), spelled.arguments, call);
      fetch_with_cpm(spelled.after("NAME"), call);
    }
  }

  // CPM does not ask whether the files were there already, so the project adds their folder in any case.
  void fetch_with_cpm(const std::string& name, const Call& call) {
    const WantedLibrary* pin = fetch(name, call);
    if (pin != nullptr && pin->build == WantedLibrary::Build::never) downloads_only_.insert(to_lower(name));
  }

  // Code that overrides find_package(), as vcpkg's toolchain does, calls the original by another name.
  void read_overridden_search(Call call) {
    call.name = "find_package";
    read_search(call);
  }

  void read_included_module(Call call) {
    call.arguments = {call.at(0).substr(std::string_view("Find").size())};
    if (!call.at(0).starts_with("Package")) read_overridden_search(std::move(call));
  }

  void read_search(const Call& call) {
    const bool is_package = call.name == "find_package";
    const auto declared = declared_.find(to_lower(call.at(0)));
    if (is_package && declared != declared_.end() && declared->second.overrides_find_package) fetch(call.at(0), call);
    rules_.read(call, false);
    searches_.resize(project_.lookups.size());
    for (std::size_t i = 0; i < searches_.size(); ++i) note_search(call, project_.lookups[i], searches_[i]);
    if (is_package) find_package(call);
    if (!call.name.starts_with("pkg_") || !call.has("REQUIRED")) return;
    guess(call.at(0) + "_FOUND", "TRUE");
    for (const char* part : {"_LDFLAGS", "_LIBRARIES", "_LINK_LIBRARIES"})
      guess(call.at(0) + part, "PkgConfig::" + call.at(0));
  }

  // A call may be the first for a lookup, repeat it, or be the error that makes it required.
  void note_search(const Call& call, const BuildLookup& lookup, Search& search) const {
    const bool is_package = call.name == "find_package" && lookup.name == call.at(0);
    const bool is_named = search.where.line == 0 || is_package;
    const Demand at_least = is_named && call.likely ? Demand::optional : Demand::conditional;
    const Demand demand = lookup.required ? Demand::required : at_least;
    if (search.where.line == 0 || (demand > search.demand && call.name != "message")) search.where = where_is(call);
    search.demand = std::max(search.demand, demand);
    if (is_named && finding_.empty()) search.is_in_module = false;
    if (is_package && call.likely) add_unique(search.components, components_of(call));
  }

  // What is not required is taken to be missing, so that a fallback after it counts.
  void find_package(const Call& call) {
    const std::string& name = call.at(0);
    if (!is_word(name, "_.+-") && call.likely && call.has("REQUIRED"))
      omit(where_is(call), "", "only a configure can tell which package this looks for");
    if (!call.has("CONFIG") && !call.has("NO_MODULE") && finding_.empty()) {
      finding_ = name;
      interpreter_.run_module("Find" + name);
      finding_.clear();
    }
    if (!call.has("REQUIRED") && !is_module_for_a_tool(name)) return;
    if (name == "PkgConfig") guess("PKG_CONFIG_FOUND", "TRUE");
    for (const std::string& prefix : {name, to_upper(name)}) {
      guess(prefix + "_FOUND", "TRUE");
      for (const char* part : {"_LIBRARY", "_LIBRARIES", "_INCLUDE_DIR", "_INCLUDE_DIRS"})
        guess(prefix + part, fmt::format("{}{}", kContentFolder, to_lower(name)));
    }
  }

  void conclude_lookups() {
    using enum BuildLookup::Kind;
    for (std::size_t i = 0; i < searches_.size(); ++i) {
      const BuildLookup& lookup = project_.lookups[i];
      const bool is_own = std::ranges::count(project_names_, to_lower(lookup.name), to_lower) > 0;
      const bool is_a_step = !lookup.required && (searches_[i].is_in_module || lookup.kind == library);
      if (lookup.kind == header || (is_own && lookup.kind == package) || is_a_step) continue;
      // CMake refuses a link to a target that does not exist.
      if (searches_[i].demand == Demand::optional && linked_namespaces_.contains(to_lower(lookup.name)))
        searches_[i].demand = Demand::required;
      wanted().push_back({.where = searches_[i].where,
                          .name = lookup.name,
                          .kind = WantedLibrary::Kind::lookup,
                          .demand = searches_[i].demand,
                          .lookup_kind = lookup.kind,
                          .alternatives = lookup.alternatives,
                          .version = lookup.version,
                          .features = searches_[i].components});
    }
  }

  void note_links(const Call& call) {
    const bool has_user = call.name.starts_with("target_");
    for (const std::string& item : call.from(has_user ? 1 : 0)) {
      const bool is_content = item.starts_with(kContentFolder);
      if (!is_content && !call.name.ends_with("link_libraries")) continue;
      const std::string name(is_content ? split_once(std::string_view(item).substr(kContentFolder.size()), '/').first
                                        : item);
      if (call.likely && has_namespace(item) && !targets_.contains(item))
        linked_namespaces_.insert(to_lower(split_once(item, ':').first));
      links_.emplace_back(has_user ? call.at(0) : "", LinkedName{name, where_is(call)});
    }
  }

  void conclude_links() {
    for (auto& [user, link] : links_) {
      link.is_for_tests = test_targets_.contains(user) || is_about_tests(user);
      if (!targets_.contains(link.name)) reading_.findings.links.push_back(std::move(link));
    }
  }

  const fs::path& file_;
  std::string top_ = file_.parent_path();
  const CMakeSetup& setup_;
  std::span<const ProjectSubmodule> submodules_;
  listfile::Interpreter interpreter_{*this};
  CMakeReading reading_;

  Strings project_names_;
  std::set<std::string> targets_;
  std::set<std::string> test_targets_;
  std::vector<std::pair<std::string, LinkedName>> links_;  // with the target that has each
  std::map<std::string, Location> assigned_;               // the variables that the project sets
  std::map<std::string, Location> perhaps_assigned_;       // and those under a condition that may not hold
  std::set<std::string> linked_namespaces_;                // in lower case, of the links that are likely to be made
  std::map<std::string, std::string> defaults_;            // of the options that the setup overrules
  std::map<std::string, Declared> declared_;               // by name, in lower case
  std::set<std::string> downloads_only_;                   // likewise

  CMakeProject project_;
  LookupRules rules_{project_};
  std::vector<Search> searches_;  // beside the lookups of `project_`
  std::string finding_;           // the package whose find module is running
};

}  // namespace

CMakeReading read_cmake_once(const fs::path& file, const CMakeSetup& setup,
                             std::span<const ProjectSubmodule> submodules) {
  return ConsumerReader(file, setup, submodules).run();
}

}  // namespace stax

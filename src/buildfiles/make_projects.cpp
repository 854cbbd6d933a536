#include "buildfiles/make_projects.h"

#include <algorithm>

#include "base/text.h"
#include "buildfiles/call_text.h"
#include "buildfiles/extras.h"
#include "buildfiles/guarded_text.h"
#include "buildfiles/lookups.h"

namespace stax {
namespace {

// The names in a text such as "[zlib >= 1.2 libpng]".
Strings names_in(std::string_view text) {
  Strings names(1);
  for (const char c : text) {
    if (is_word({&c, 1}, "_.+-")) {
      names.back() += c;
    } else if (!names.back().empty()) {
      names.emplace_back();
    }
  }
  std::erase_if(names, [](const std::string& name) { return name.empty() || is_digit(name.front()); });
  return names;
}

// For a text such as "[zlib >= 1.2 libpng]".
void add_modules(std::string_view text, bool required, CMakeProject& project) {
  for (const std::string& name : names_in(text)) {
    const std::string_view rest = trim(text.substr(text.find(name) + name.size()));
    const std::size_t number = std::min(rest.find_first_not_of("<>= "), rest.size());
    if (contains(text, '$' + name) || contains(text, "${" + name)) continue;
    add_lookup({.kind = BuildLookup::Kind::pkg_config,
                .name = name,
                .required = required,
                .version = range_for(rest.substr(0, rest.find_first_of(" ]", number)))},
               project.lookups);
  }
}

// Outside the shell's conditions, and outside the arguments of any macro.
bool always_runs(const CallText& call, std::string_view code) {
  const std::string_view before = code.substr(0, call.offset);
  return std::ranges::count(before, '[') == std::ranges::count(before, ']') &&
         blocks_around(call.offset, code, "if case for", "fi esac done").empty();
}

// Each call of pkg-config, and each -l, in a script that was written by hand.
void read_script_lookups(std::string_view script, CMakeProject& project) {
  for (const std::string_view line : split(script, '\n')) {
    const bool asks_pkg_config = line.find("pkg-config") != line.npos || line.find("PKG_CONFIG") != line.npos;
    for (const std::string& word : names_in(line)) {
      if (word.starts_with("-l") && word != "-lt" && word != "-le") {
        add_lookup({.kind = BuildLookup::Kind::library, .name = word.substr(2)}, project.lookups);
      } else if (asks_pkg_config && !word.starts_with('-')) {
        add_lookup({.kind = BuildLookup::Kind::pkg_config, .name = word, .is_worth_naming = false}, project.lookups);
      }
    }
  }
}

}  // namespace

CMakeProject read_autotools_project(const PackageFiles& files, const Strings& package_names) {
  CMakeProject project;
  const std::string input = files.read("configure.ac") + files.read("configure.in");
  if (input.empty()) read_script_lookups(files.read("configure"), project);
  const std::string code = without_comments(input, {"#", "dnl "});
  // Without code for the case that a module is missing, configure stops.
  for (const CallText& call : calls_of("PKG_CHECK_MODULES", code))
    add_modules(call.at(1), (call.at(3).empty() || contains(call.at(3), "AC_MSG_ERROR")) && always_runs(call, code),
                project);
  for (const auto& [macro, position] : {std::pair("AC_CHECK_LIB", 0U), {"AC_SEARCH_LIBS", 1U}}) {
    for (const CallText& call : calls_of(macro, code)) {
      const Strings names = names_in(call.at(position));
      if (names.empty()) continue;
      // AC_SEARCH_LIBS needs no library if the C library has the function.
      add_lookup({.kind = BuildLookup::Kind::library,
                  .name = names.front(),
                  .required = position == 0 && contains(call.at(3), "AC_MSG_ERROR") && always_runs(call, code),
                  .alternatives = {names.begin() + 1, names.end()}},
                 project.lookups);
    }
  }
  std::string makefiles;
  for (const char* pattern : {"Makefile.am", "*/Makefile.am"}) {
    for (const std::string& file : files.glob(pattern)) makefiles += files.read(file) + '\n';
  }
  for (const CallText& call : calls_of("AC_ARG_ENABLE", code)) {
    for (const std::string& name : names_in(call.at(0))) {
      if (value_without_extra(name, package_names) == "OFF" &&
          !autoconf_feature_changes_a_library(name, code, makefiles))
        project.options.push_back({.name = "--disable-" + name, .extra_off = "ON"});
    }
  }
  return project;
}

CMakeProject read_make_project(const PackageFiles& files) {
  CMakeProject project;
  read_script_lookups(files.read(top_makefile(files)), project);
  return project;
}

std::string top_makefile(const PackageFiles& files) {
  for (const char* name : {"GNUmakefile", "makefile", "Makefile"}) {
    if (files.has_file(name)) return name;
  }
  return {};
}

std::string configure_script(const PackagePlan& package, const PackageFiles& files) {
  std::string named = package.description().autotools.value_or(AutotoolsSettings{}).script;
  if (!named.empty()) return named;
  return files.has_file("Configure") && !files.has_file("configure") ? "Configure" : "configure";
}

bool is_autotools_project(const PackagePlan& package, const PackageFiles& files) {
  const std::string script = configure_script(package, files);
  return files.has_file(script) || files.has_file(script + ".ac");
}

}  // namespace stax

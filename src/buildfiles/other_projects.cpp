#include "buildfiles/other_projects.h"

#include <algorithm>

#include "base/text.h"
#include "buildfiles/extras.h"
#include "buildfiles/guarded_text.h"

namespace stax {
namespace {

// For each call of `function`, the text of its arguments up to the first closing bracket.
std::vector<std::string_view> calls_of(std::string_view function, std::string_view code) {
  std::vector<std::string_view> calls;
  for (std::size_t at = code.find(function); at != std::string_view::npos; at = code.find(function, at + 1)) {
    const std::string_view rest = trim(code.substr(at + function.size(), 1000));
    const bool is_whole_name = at == 0 || (!is_alnum(code[at - 1]) && code[at - 1] != '_');
    if (is_whole_name && rest.starts_with('(')) calls.push_back(rest.substr(1, rest.find(')') - 1));
  }
  return calls;
}

std::string first_string_in(std::string_view arguments) {
  return std::string(split_once(split_once(arguments, '\'').second, '\'').first);
}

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

void note_lookup(BuildLookup::Kind kind, const std::string& name, bool required, CMakeProject& project) {
  const auto is_same = [&](const BuildLookup& other) { return other.kind == kind && other.name == name; };
  if (is_word(name, "_.+-") && std::ranges::none_of(project.lookups, is_same))
    project.lookups.push_back({kind, name, required});
}

// Each call of pkg-config, and each -l, in a script that was written by hand.
void read_script_lookups(std::string_view script, CMakeProject& project) {
  for (const std::string_view line : split(script, '\n')) {
    const bool asks_pkg_config = line.find("pkg-config") != line.npos || line.find("PKG_CONFIG") != line.npos;
    for (const std::string& word : names_in(line)) {
      if (word.starts_with("-l") && word != "-lt" && word != "-le") {
        note_lookup(BuildLookup::Kind::library, word.substr(2), false, project);
      } else if (asks_pkg_config && !word.starts_with('-')) {
        note_lookup(BuildLookup::Kind::pkg_config, word, false, project);
      }
    }
  }
}

}  // namespace

CMakeProject read_meson_project(const PackageFiles& files, const Strings& package_names) {
  CMakeProject project;
  std::string all_code;
  for (const std::string& file : files.glob("**/meson.build")) {
    if (file.starts_with("subprojects/") || names_an_extra(file, package_names)) continue;
    const std::string code = files.read(file);
    all_code += code + '\n';
    for (const std::string_view call : calls_of("dependency", code))
      note_lookup(BuildLookup::Kind::pkg_config, first_string_in(call), call.find("required") == call.npos, project);
    for (const std::string_view call : calls_of("find_library", code))
      note_lookup(BuildLookup::Kind::library, first_string_in(call), false, project);
    for (const std::string_view call : calls_of("project", code)) project.name = first_string_in(call);
  }
  const std::string options = files.read("meson.options") + files.read("meson_options.txt");
  for (const std::string_view call : calls_of("option", options)) {
    const std::string name = first_string_in(call);
    const std::string off = value_without_extra(name, package_names);
    if (off.empty() || meson_option_changes_a_library(name, all_code)) continue;
    if (call.find("'boolean'") != call.npos) {
      project.options.push_back({.name = name, .extra_off = off == "ON" ? "true" : "false"});
    } else if (call.find("'feature'") != call.npos && off == "OFF") {
      project.options.push_back({.name = name, .extra_off = "disabled"});
    }
  }
  return project;
}

CMakeProject read_autotools_project(const PackageFiles& files, const Strings& package_names) {
  CMakeProject project;
  const std::string code = files.read("configure.ac") + files.read("configure.in");
  if (code.empty()) read_script_lookups(files.read("configure"), project);
  for (const auto& [macro, kind, position] : {std::tuple("PKG_CHECK_MODULES", BuildLookup::Kind::pkg_config, 1U),
                                              {"AC_CHECK_LIB", BuildLookup::Kind::library, 0U},
                                              {"AC_SEARCH_LIBS", BuildLookup::Kind::library, 1U}}) {
    for (const std::string_view call : calls_of(macro, code)) {
      const auto arguments = split(call, ',');
      if (arguments.size() <= position) continue;
      // Without code for the case that it is missing, configure stops.
      const bool required = kind == BuildLookup::Kind::pkg_config && arguments.size() < 4;
      for (const std::string& name : names_in(arguments[position])) note_lookup(kind, name, required, project);
    }
  }
  std::string makefiles;
  for (const char* pattern : {"Makefile.am", "*/Makefile.am"}) {
    for (const std::string& file : files.glob(pattern)) makefiles += files.read(file) + '\n';
  }
  for (const std::string_view call : calls_of("AC_ARG_ENABLE", code)) {
    for (const std::string& name : names_in(split_once(call, ',').first)) {
      if (value_without_extra(name, package_names) == "OFF" &&
          !autoconf_feature_changes_a_library(name, code, makefiles))
        project.options.push_back({.name = "--disable-" + name, .extra_off = "ON"});
    }
  }
  return project;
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

#include "buildfiles/library_settings.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "base/text.h"
#include "buildfiles/install_rules.h"

namespace stax {
namespace {

using listfile::Call;

// Each folder and library copies the flags of the folder around it, so their number needs a bound.
constexpr std::size_t kMostFolderFlags = 500;

// Splits at spaces, but keeps each generator expression in one piece.
Strings items_of(std::span<const std::string> arguments) {
  Strings items(1);
  int depth = 0;
  for (const char c : join(arguments, " ")) {
    if (c == '<' && items.back().ends_with('$')) ++depth;
    if (c == '>' && depth > 0) --depth;
    if (depth == 0 && (c == ' ' || c == ';')) {
      items.emplace_back();
    } else {
      items.back() += c;
    }
  }
  std::erase(items, "");
  return items;
}

// A branch that is probably not taken may be for another compiler, whose warning flags could have any name. Only the
// usual flags for defines, folders and code generation count there.
bool changes_code(std::string_view flag, bool is_likely) {
  const std::string_view name = flag.substr(1);
  if (!is_likely) return name.find_first_of("DUIOfml") == 0 || name.starts_with("std");
  const bool is_passed_on = flag.size() > 3 && flag[3] == ',' && !flag.starts_with("-Wl,--fatal-warnings");
  return is_passed_on || (name.find_first_of("Ww") != 0 && !name.starts_with("-warn") && !name.starts_with("pedantic"));
}

bool has_flag_other_than_warnings(std::string_view item, bool is_likely) {
  for (std::size_t at = 0; at < item.size(); ++at) {
    const bool starts_a_word = at == 0 || std::string_view(" ;:,=").find(item[at - 1]) != std::string_view::npos;
    if (starts_a_word && (item[at] == '-' || item[at] == '/') && changes_code(item.substr(at), is_likely)) return true;
  }
  return false;
}

// `subject` is the name of a command, a property or a variable. A setting that probably does not apply starts with "?",
// since an option may do no more than make it apply.
std::set<std::string> settings_in(std::string_view subject, std::span<const std::string> values, bool is_likely) {
  const std::string name = to_lower(subject);
  const bool holds_flags = name.ends_with("_options") || name.find("_flags") != name.npos || name == "add_definitions";
  std::set<std::string> settings;
  for (const std::string& item : items_of(values)) {
    const bool is_flag = holds_flags || item.starts_with('-');
    if (!is_flag || has_flag_other_than_warnings(item, is_likely))
      settings.insert(fmt::format("{}{} {}", is_likely ? "" : "?", name, item));
  }
  return settings;
}

// Tells CMake's properties and variables that reach the compiler or the linker from those such as FOLDER.
bool affects_compiling(std::string_view name) {
  constexpr std::array kParts{"COMPILE_DEFINITIONS", "COMPILE_FEATURES", "_OPTIONS",   "_FLAGS",
                              "INCLUDE_DIRECTORIES", "LINK_LIBRARIES",   "SOURCES",    "_STANDARD",
                              "VISIBILITY",          "POSITION_INDEP",   "INTERPROCED"};
  return !name.starts_with("CMAKE_REQUIRED_") && !name.starts_with("CMAKE_EXE_") &&
         std::ranges::any_of(kParts, [&](const char* part) { return name.find(part) != name.npos; });
}

bool is_code(const fs::path& file) {
  const fs::path ending = file.extension();
  return ending == ".c" || ending == ".cc" || ending == ".cpp" || ending == ".cxx" ||
         (file.has_extension() && is_includable(file));
}

// The names that follow `mark`, such as the variables of a template.
Strings names_after(std::string_view mark, std::string_view text) {
  Strings names;
  for (std::size_t at = text.find(mark); at != text.npos; at = text.find(mark, at + 1)) {
    const std::string_view rest = trim(text.substr(at + mark.size(), 200));
    names.emplace_back(rest.begin(), std::ranges::find_if(rest, [](char c) { return !is_alnum(c) && c != '_'; }));
  }
  return names;
}

}  // namespace

void SettingsRules::read(const Call& call) {
  const std::string_view name = call.name;
  if (name == "add_library") return define(call);
  if (name.starts_with("target_")) return add_to_target(call);
  if (name.starts_with("set_")) return set_properties(call);
  if (name == "configure_file") return configure_file(call);
  if (name == "file") return write_file(call);
  add_to_folder(call);
}

void SettingsRules::enter_folder() {
  interpreter_.count_work(folders_.back().flags.size());
  folders_.push_back({.flags = folders_.back().flags});
}

void SettingsRules::leave_folder() { folders_.pop_back(); }

std::map<std::string, LibrarySettings> SettingsRules::result() && {
  for (auto& [name, library] : settings_) {
    for (const std::string& source : library.sources) {
      if (const auto own = source_flags_.find(source); own != source_flags_.end())
        library.flags.insert(own->second.begin(), own->second.end());
    }
  }
  return std::move(settings_);
}

void SettingsRules::define(const Call& call) {
  if (call.has("IMPORTED") || call.has("ALIAS") || !listfile::is_known(call.at(0))) return;
  LibrarySettings& library = settings_[call.at(0)];
  // The result of a glob is unknown, so only the count shows that one was added.
  library.structure.insert(std::to_string(call.arguments.size()));
  if (call.at(1) == "INTERFACE") return;
  for (const std::string& source : call.from(1)) library.sources.insert(interpreter_.absolute(source));
  interpreter_.count_work(folders_.back().flags.size());
  library.flags.insert(folders_.back().flags.begin(), folders_.back().flags.end());
  folders_.back().libraries.push_back(call.at(0));
}

void SettingsRules::add_to_target(const Call& call) {
  const auto found = settings_.find(call.at(0));
  if (found == settings_.end()) return;
  LibrarySettings& library = found->second;
  bool is_private = false;
  for (auto rest = call.from(1); !rest.empty();) {
    const auto scope = std::ranges::find_if(
        rest, [](const std::string& word) { return word == "PRIVATE" || word == "PUBLIC" || word == "INTERFACE"; });
    const std::span<const std::string> values(rest.begin(), scope);
    if (call.name == "target_sources") {
      for (const std::string& source : values)
        (call.likely ? library.sources : library.structure).insert(interpreter_.absolute(source));
    } else {
      const bool is_flag = is_private && call.name != "target_link_libraries";
      (is_flag ? library.flags : library.structure).merge(settings_in(call.name, values, call.likely));
    }
    if (scope == rest.end()) break;
    is_private = *scope == "PRIVATE";
    rest = rest.subspan(values.size() + 1);
  }
}

void SettingsRules::set_properties(const Call& call) {
  const bool has_one = call.name == "set_property";
  const auto keyword = std::ranges::find(call.arguments, has_one ? "PROPERTY" : "PROPERTIES");
  const auto first = static_cast<std::size_t>(keyword - call.arguments.begin()) + 1;
  std::set<std::string> settings;
  for (std::size_t at = first; at + 1 < call.arguments.size(); at += 2) {
    if (affects_compiling(call.at(at)))
      settings.merge(settings_in(call.at(at), has_one ? call.from(at + 1) : call.from(at + 1).first(1), call.likely));
    if (has_one) break;
  }
  const bool is_of_sources = call.name == "set_source_files_properties" || call.at(0) == "SOURCE";
  const bool is_of_folder = call.name == "set_directory_properties" || call.at(0) == "DIRECTORY";
  const Strings subjects = is_of_folder ? folders_.back().libraries : Strings(call.arguments.begin(), keyword);
  interpreter_.count_work(subjects.size() * settings.size());
  if (interpreter_.gave_up()) return;
  for (const std::string& subject : subjects) {
    if (is_of_sources) {
      source_flags_[interpreter_.absolute(subject)].insert(settings.begin(), settings.end());
    } else if (const auto library = settings_.find(subject); library != settings_.end()) {
      library->second.flags.insert(settings.begin(), settings.end());
    }
  }
  if (is_of_folder && folders_.back().flags.size() < kMostFolderFlags) folders_.back().flags.merge(settings);
}

void SettingsRules::add_to_folder(const Call& call) {
  const std::string_view name = call.name;
  const std::size_t at = name == "set" ? 0 : 1;
  const bool sets_variable = (name == "set" || call.at(0) == "APPEND" || call.at(0) == "PREPEND") &&
                             call.at(at).starts_with("CMAKE_") && affects_compiling(call.at(at));
  // These also reach the targets that the folder has defined already.
  const bool reaches_back = name == "add_definitions" || name == "add_compile_definitions" ||
                            name == "include_directories" || (sets_variable && call.at(at).ends_with("_FLAGS"));
  const bool reaches_on = name == "add_compile_options" || name == "add_link_options" || name == "link_libraries";
  Folder& folder = folders_.back();
  if ((!sets_variable && !reaches_back && !reaches_on) || folder.flags.size() >= kMostFolderFlags) return;
  interpreter_.count_work(folder.libraries.size());
  for (const std::string& setting : sets_variable ? settings_in(call.at(at), call.from(at + 1), call.likely)
                                                  : settings_in(name, call.arguments, call.likely)) {
    // Appending to a variable repeats the flags that it had.
    if (setting.starts_with('?') && folder.flags.contains(setting.substr(1))) continue;
    if (folder.flags.size() == kMostFolderFlags || !folder.flags.insert(setting).second || !reaches_back) continue;
    for (const std::string& library : folder.libraries) settings_[library].flags.insert(setting);
  }
}

void SettingsRules::configure_file(const Call& call) {
  if (!is_code(call.at(1))) return;
  const std::string input = interpreter_.absolute(call.at(0));
  std::set<std::string>& content = settings_[interpreter_.absolute(call.at(1), "CMAKE_CURRENT_BINARY_DIR")].flags;
  content.insert(input);
  add_variables_of(host_.read(input).value_or(""), content);
}

void SettingsRules::add_variables_of(std::string_view text, std::set<std::string>& content) {
  interpreter_.count_work(text.size() / 16);
  for (const char* mark : {"cmakedefine", "cmakedefine01", "@", "${"}) {
    for (const std::string& variable : names_after(mark, text)) {
      const listfile::Value* value = interpreter_.variables().find(variable);
      if (value != nullptr && !listfile::is_off(value->text))
        content.insert(variable + ' ' + value->text.substr(0, 200));
    }
  }
}

void SettingsRules::write_file(const Call& call) {
  const std::string& operation = call.at(0);
  const bool names_output = operation == "GENERATE" || operation == "CONFIGURE";
  if (!names_output && operation != "WRITE" && operation != "APPEND") return;
  const std::string& file = names_output ? call.after("OUTPUT") : call.at(1);
  if (!is_code(file)) return;
  std::set<std::string>& content = settings_[interpreter_.absolute(file, "CMAKE_CURRENT_BINARY_DIR")].flags;
  const std::string& text = *content.insert(join(call.arguments, " ")).first;
  if (operation == "CONFIGURE") add_variables_of(text, content);
}

}  // namespace stax

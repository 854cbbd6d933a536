#include "buildfiles/lookups.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "base/text.h"
#include "buildfiles/extras.h"
#include "model/version.h"

namespace stax {
namespace {

constexpr std::size_t kMostLookups = 1000;
constexpr std::size_t kLinesOfACheck = 10;

void add_download(const listfile::Call& call, const std::string& address, CMakeProject& project) {
  const bool is_remote = address.find(':') != std::string::npos || !listfile::is_known(address);
  if (!call.likely || !is_remote || project.downloads.size() == kMostLookups) return;
  std::string download = fmt::format("{} ({}:{})", replace_all(address, {&listfile::kUnknown, 1}, "..."),
                                     call.file.substr(kSourceRoot.size() + 1), call.line);
  if (std::ranges::count(project.downloads, download) == 0) project.downloads.push_back(std::move(download));
}

// One lookup for whichever of them is there.
std::vector<BuildLookup> one_of(std::vector<BuildLookup> lookups) {
  std::erase_if(lookups, [](const BuildLookup& lookup) { return !listfile::is_known(lookup.name); });
  for (std::size_t i = 1; i < lookups.size(); ++i) lookups.front().alternatives.push_back(lookups[i].name);
  lookups.resize(std::min<std::size_t>(lookups.size(), 1));
  return lookups;
}

std::vector<BuildLookup> each_of(BuildLookup::Kind kind, const Strings& names) {
  std::vector<BuildLookup> lookups;
  for (const std::string& name : names) lookups.push_back({.kind = kind, .name = name});
  return lookups;
}

std::vector<BuildLookup> pkg_config_modules(const listfile::Call& call) {
  std::vector<BuildLookup> modules;
  for (const std::string& word : call.from(1)) {
    if (is_listed("REQUIRED QUIET NO_CMAKE_PATH NO_CMAKE_ENVIRONMENT_PATH IMPORTED_TARGET GLOBAL", word)) continue;
    const std::size_t end = std::min(word.find_first_of("<>= "), word.size());
    modules.push_back(
        {.kind = BuildLookup::Kind::pkg_config, .name = word.substr(0, end), .version = range_for(word.substr(end))});
  }
  return modules;
}

BuildLookup wanted_package(const listfile::Call& call) {
  const std::string& version = call.at(1);
  const std::size_t dots = version.find("...");
  std::string range = range_for((call.has("EXACT") ? "=" : ">=") + version.substr(0, dots));
  if (!range.empty() && dots != std::string::npos) {
    const std::string top = version.substr(dots + 3);
    range += ' ' + range_for(top.starts_with('<') ? top : "<=" + top);
  }
  return {.name = call.at(0), .version = std::string(trim(range))};
}

std::vector<BuildLookup> looked_for_by(const listfile::Call& call) {
  using enum BuildLookup::Kind;
  const std::string_view name = call.name;
  if (name == "find_package" || name == "find_dependency") return {wanted_package(call)};
  if (name == "pkg_check_modules") return pkg_config_modules(call);
  if (name == "pkg_search_module") return one_of(pkg_config_modules(call));
  if (name == "find_library" || name == "find_path" || name == "find_file") {
    // A library's name may be in capitals, and then passes for a keyword.
    Strings names = call.has("NAMES") ? Strings{call.after("NAMES")} : Strings{call.at(1)};
    add_unique(names, call.all_after("NAMES"));
    return one_of(each_of(name == "find_library" ? library : header, names));
  }
  if (name == "fetchcontent_makeavailable") return each_of(fetch_content, call.arguments);
  if (name == "fetchcontent_populate") return each_of(fetch_content, {call.at(0)});
  if (name != "cpmaddpackage" && name != "cpmfindpackage") return {};
  const std::string last = fs::path(call.at(0)).filename();
  return each_of(fetch_content, {call.has("NAME") ? call.after("NAME") : last.substr(0, last.find_first_of("@#"))});
}

}  // namespace

const BuildLookup* find_same(const BuildLookup& lookup, const std::vector<BuildLookup>& lookups) {
  const auto same = std::ranges::find_if(
      lookups, [&](const BuildLookup& other) { return other.kind == lookup.kind && other.name == lookup.name; });
  return same == lookups.end() ? nullptr : &*same;
}

std::optional<std::size_t> add_lookup(BuildLookup lookup, std::vector<BuildLookup>& lookups) {
  const auto is_no_name = [&](const std::string& name) {
    return !is_word(name, lookup.kind == BuildLookup::Kind::target ? "_.+-:" : "_.+-/");
  };
  if (is_no_name(lookup.name) || lookups.size() == kMostLookups) return std::nullopt;
  std::erase_if(lookup.alternatives, is_no_name);
  const BuildLookup* same = find_same(lookup, lookups);
  if (same == nullptr) {
    lookups.push_back(std::move(lookup));
    return lookups.size() - 1;
  }
  const auto position = static_cast<std::size_t>(same - lookups.data());
  BuildLookup& known = lookups[position];
  if (lookup.required && !known.required) {
    known = std::move(lookup);
  } else if (lookup.required == known.required) {
    known.is_worth_naming = known.is_worth_naming || lookup.is_worth_naming;
    if (known.version.empty()) known.version = lookup.version;
    if (!known.required) add_unique(known.alternatives, lookup.alternatives);
  }
  return position;
}

std::string range_for(std::string_view constraint) {
  const std::string text = replace_all(replace_all(constraint, " ", ""), "==", "=");
  const std::size_t number = std::min(text.find_first_not_of("<>="), text.size());
  const bool is_one = is_listed("< <= = >= >", text.substr(0, number)) && Version::parse(text.substr(number));
  return is_one ? text : "";
}

void LookupRules::add_linked_name(const std::string& item) {
  using enum BuildLookup::Kind;
  const auto add = [&](BuildLookup::Kind kind, const std::string& name) {
    add_lookup({.kind = kind, .name = name, .is_worth_naming = false}, project_.lookups);
  };
  const bool is_keyword = item == "debug" || item == "optimized" || item == "general" || item.ends_with("PUBLIC") ||
                          item.ends_with("PRIVATE") || item == "INTERFACE";
  if (const std::size_t colons = item.find("::"); colons != std::string::npos) {
    add(package, item.substr(0, colons));
    add(target, item);
  } else if (item.starts_with("-l") || (is_word(item, "_.+-") && !item.starts_with('-') && !is_keyword)) {
    add(library, item.starts_with("-l") ? item.substr(2) : item);
  }
}

bool LookupRules::follows_search(const listfile::Call& call) const {
  return call.file == last_search_.first && call.line - last_search_.second <= kLinesOfACheck;
}

void LookupRules::add_search(const listfile::Call& call, BuildLookup lookup) {
  lookup.required = call.likely && (call.has("REQUIRED") || lookup.kind == BuildLookup::Kind::fetch_content);
  lookup.is_worth_naming = lookup.required || (lookup.is_worth_naming && lookup.kind != BuildLookup::Kind::header);
  const auto position = add_lookup(std::move(lookup), project_.lookups);
  if (!position) return;
  if (!recent_.empty() && !call.certain && call.has("REQUIRED") && !project_.lookups[recent_.back()].required)
    fallbacks.emplace_back(*position, project_.lookups[recent_.back()].name);
  recent_.push_back(*position);
}

// A search without REQUIRED is often followed by an error of the project's own, which names the library.
void LookupRules::read_error(const listfile::Call& call) {
  const Strings said = words_of(to_lower(join(call.from(1), " ")));
  const auto is_named = [&](std::size_t position) {
    const std::string name = to_lower(project_.lookups[position].name);
    return !std::ranges::search(said, words_of(name)).empty() || std::ranges::count(said, "lib" + name) > 0;
  };
  std::vector<std::size_t> named;
  std::ranges::copy_if(recent_, std::back_inserter(named), is_named);
  if (named.empty()) return;
  // Where it names several, any one would have done, unless it asks for them together.
  const bool wants_all = std::ranges::count(said, "and") > 0 && std::ranges::count(said, "or") == 0;
  for (const std::size_t position : named) {
    if (wants_all || position == named.front()) {
      project_.lookups[position].required = true;
    } else {
      add_unique(project_.lookups[named.front()].alternatives, {project_.lookups[position].name});
    }
  }
}

void LookupRules::read(const listfile::Call& call, bool is_in_extra) {
  const std::string_view name = call.name;
  if (!follows_search(call)) recent_.clear();
  if (name.starts_with("find_") || name.starts_with("pkg_")) last_search_ = {call.file, call.line};
  for (BuildLookup& lookup : looked_for_by(call)) {
    lookup.is_worth_naming = !is_in_extra && !fs::path(call.file).filename().string().starts_with("Find");
    add_search(call, std::move(lookup));
  }
  if (name == "message" && call.likely && call.at(0).ends_with("_ERROR")) {
    read_error(call);
  } else if (name == "execute_process") {
    project_.asks_git =
        project_.asks_git || call.has("describe") || call.has("rev-parse") || call.has("rev-list") || call.has("log");
  } else if (name == "externalproject_add") {
    add_download(call, call.after(call.has("URL") ? "URL" : "GIT_REPOSITORY"), project_);
  } else if (name == "file" && call.at(0) == "DOWNLOAD") {
    add_download(call, call.at(1), project_);
  }
}

}  // namespace stax

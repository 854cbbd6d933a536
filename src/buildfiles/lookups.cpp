#include "buildfiles/lookups.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "base/text.h"

namespace stax {
namespace {

constexpr std::size_t kMostLookups = 1000;

void add_lookup(BuildLookup::Kind kind, const std::string& name, const listfile::Call& call, CMakeProject& project) {
  if (!is_word(name, "_.+-/") || project.lookups.size() == kMostLookups) return;
  const bool required = call.likely && (call.has("REQUIRED") || kind == BuildLookup::Kind::fetch_content);
  const auto same = std::ranges::find_if(
      project.lookups, [&](const BuildLookup& other) { return other.kind == kind && other.name == name; });
  if (same == project.lookups.end()) {
    project.lookups.push_back({kind, name, required});
  } else {
    same->required = same->required || required;
  }
}

void add_download(const listfile::Call& call, const std::string& address, CMakeProject& project) {
  const bool is_remote = address.find(':') != std::string::npos || !listfile::is_known(address);
  if (!call.likely || !is_remote || project.downloads.size() == kMostLookups) return;
  std::string download = fmt::format("{} ({}:{})", replace_all(address, {&listfile::kUnknown, 1}, "..."),
                                     call.file.substr(kSourceRoot.size() + 1), call.line);
  if (std::ranges::count(project.downloads, download) == 0) project.downloads.push_back(std::move(download));
}

Strings pkg_config_modules(const listfile::Call& call) {
  Strings modules;
  for (const std::string& word : call.from(1)) {
    const bool is_keyword = std::ranges::none_of(word, is_lower) && std::ranges::none_of(word, is_digit);
    if (!is_keyword) modules.push_back(word.substr(0, word.find_first_of("<>= ")));
  }
  return modules;
}

std::pair<BuildLookup::Kind, Strings> looked_for_by(const listfile::Call& call) {
  using enum BuildLookup::Kind;
  const std::string_view name = call.name;
  if (name == "find_package" || name == "find_dependency") return {package, {call.at(0)}};
  if (name == "pkg_check_modules" || name == "pkg_search_module") return {pkg_config, pkg_config_modules(call)};
  if (name == "find_library" || name == "find_path" || name == "find_file") {
    return {name == "find_library" ? library : header,
            call.has("NAMES") ? call.all_after("NAMES") : Strings{call.at(1)}};
  }
  if (name == "fetchcontent_makeavailable") return {fetch_content, call.arguments};
  if (name == "fetchcontent_populate") return {fetch_content, {call.at(0)}};
  if (name != "cpmaddpackage" && name != "cpmfindpackage") return {};
  const std::string last = fs::path(call.at(0)).filename();
  return {fetch_content, {call.has("NAME") ? call.after("NAME") : last.substr(0, last.find_first_of("@#"))}};
}

}  // namespace

void add_linked_name(const std::string& item, CMakeProject& project) {
  const bool is_keyword = item == "debug" || item == "optimized" || item == "general" || item.ends_with("PUBLIC") ||
                          item.ends_with("PRIVATE") || item == "INTERFACE";
  if (const std::size_t colons = item.find("::"); colons != std::string::npos) {
    add_lookup(BuildLookup::Kind::package, item.substr(0, colons), {}, project);
  } else if (item.starts_with("-l") || (is_word(item, "_.+-") && !item.starts_with('-') && !is_keyword)) {
    add_lookup(BuildLookup::Kind::library, item.starts_with("-l") ? item.substr(2) : item, {}, project);
  }
}

void read_lookups(const listfile::Call& call, CMakeProject& project) {
  const auto [kind, names] = looked_for_by(call);
  for (const std::string& wanted : names) add_lookup(kind, wanted, call, project);
  const std::string_view name = call.name;
  if (name == "execute_process") {
    project.asks_git =
        project.asks_git || call.has("describe") || call.has("rev-parse") || call.has("rev-list") || call.has("log");
  } else if (name == "externalproject_add") {
    add_download(call, call.after(call.has("URL") ? "URL" : "GIT_REPOSITORY"), project);
  } else if (name == "file" && call.at(0) == "DOWNLOAD") {
    add_download(call, call.at(1), project);
  }
}

}  // namespace stax

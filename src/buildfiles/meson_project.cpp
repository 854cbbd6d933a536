#include "buildfiles/meson_project.h"

#include <algorithm>
#include <set>

#include "base/text.h"
#include "buildfiles/call_text.h"
#include "buildfiles/extras.h"
#include "buildfiles/guarded_text.h"
#include "buildfiles/lookups.h"

namespace stax {
namespace {

std::string first_string_in(std::string_view text) {
  return std::string(split_once(split_once(text, '\'').second, '\'').first);
}

// Empty if the call does not have it.
std::string_view keyword_argument(const CallText& call, std::string_view keyword) {
  for (const std::string_view argument : call.arguments) {
    if (const auto [name, value] = split_once(argument, ':'); trim(name) == keyword) return trim(value);
  }
  return {};
}

std::string option_read_by(std::string_view expression) {
  const std::vector<CallText> calls = calls_of("get_option", expression);
  return calls.empty() ? "" : first_string_in(calls.front().at(0));
}

std::vector<std::string_view> conditions_of(const CallText& call, std::string_view code) {
  return blocks_around(call.offset, code, "if foreach", "endif endforeach");
}

class MesonReader {
 public:
  MesonReader(const PackageFiles& files, const Strings& package_names, std::map<std::string, std::string> options)
      : files_(files), names_(package_names), values_(std::move(options)) {}

  CMakeProject read() && {
    const std::string declarations = files_.read("meson.options") + files_.read("meson_options.txt");
    const std::vector<CallText> options = calls_of("option", declarations);
    for (const CallText& call : options)
      values_.emplace(first_string_in(call.at(0)), replace_all(keyword_argument(call, "value"), "'", ""));
    Strings lists = files_.glob("**/meson.build");
    std::ranges::stable_sort(lists, {}, [](const std::string& file) { return std::ranges::count(file, '/'); });
    for (const std::string& file : lists) {
      if (!file.starts_with("subprojects/") && !names_an_extra(file, names_)) read_file(file);
    }
    for (const CallText& call : options) add_extra(call);
    return std::move(project_);
  }

 private:
  void read_file(const fs::path& file) {
    const std::string code = without_comments(files_.read(file), {"#"});
    all_code_ += code;
    const bool always_runs = always_entered_.contains(file.parent_path());
    for (const CallText& call : calls_of("subdir", code)) {
      if (always_runs && conditions_of(call, code).empty())
        always_entered_.insert((file.parent_path() / first_string_in(call.at(0))).lexically_normal());
    }
    for (const CallText& call : calls_of("dependency", code))
      add_search(BuildLookup::Kind::pkg_config, call, code, always_runs);
    for (const CallText& call : calls_of("find_library", code))
      add_search(BuildLookup::Kind::library, call, code, always_runs);
    for (const CallText& call : calls_of("project", code)) {
      if (!file.has_parent_path()) project_.name = first_string_in(call.at(0));
    }
  }

  [[nodiscard]] bool is_on(std::string_view expression) const {
    const auto value = values_.find(option_read_by(expression));
    const bool is_just_the_option =
        expression.starts_with("get_option") && expression.ends_with("')") && std::ranges::count(expression, '(') == 1;
    return is_just_the_option && value != values_.end() && (value->second == "true" || value->second == "enabled");
  }

  void add_search(BuildLookup::Kind kind, const CallText& call, std::string_view code, bool always_runs) {
    if (!call.at(0).starts_with('\'')) return;
    const std::string_view required = keyword_argument(call, "required");
    const std::vector<std::string_view> conditions = conditions_of(call, code);
    BuildLookup lookup{
        .kind = kind,
        .name = first_string_in(call.at(0)),
        .required = always_runs && conditions.empty() && (required.empty() || required == "true" || is_on(required)),
        .version = range_for(first_string_in(keyword_argument(call, "version"))),
        .option = option_read_by(required)};
    if (lookup.option.empty() && !conditions.empty()) lookup.option = option_read_by(conditions.back());
    for (std::size_t i = 1; call.at(i).starts_with('\''); ++i)
      lookup.alternatives.push_back(first_string_in(call.at(i)));
    add_lookup(std::move(lookup), project_.lookups);
  }

  void add_extra(const CallText& option) {
    const std::string name = first_string_in(option.at(0));
    const std::string off = value_without_extra(name, names_);
    if (off.empty() || meson_option_changes_a_library(name, all_code_)) return;
    const std::string type = first_string_in(keyword_argument(option, "type"));
    if (type == "boolean") project_.options.push_back({.name = name, .extra_off = off == "ON" ? "true" : "false"});
    if (type == "feature" && off == "OFF") project_.options.push_back({.name = name, .extra_off = "disabled"});
  }

  const PackageFiles& files_;
  const Strings& names_;
  std::map<std::string, std::string> values_;
  std::set<fs::path> always_entered_{""};
  std::string all_code_;
  CMakeProject project_;
};

}  // namespace

CMakeProject read_meson_project(const PackageFiles& files, const Strings& package_names,
                                const std::map<std::string, std::string>& options) {
  return MesonReader(files, package_names, options).read();
}

}  // namespace stax

#include "bazel/compiled_rules.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "base/text.h"
#include "bazel/link_rules.h"
#include "buildfiles/default_target.h"
#include "toolchain/binary_format.h"
#include "toolchain/driver.h"

namespace stax {
namespace {

class ResultRules {
 public:
  ResultRules(const BazelResult& result, const fs::path& repository, Reporter& reporter)
      : result_(result),
        plan_(*result.package.plan),
        files_(result.files),
        root_(result.package.root.string() + '/'),
        links_(plan_, files_, repository),
        reporter_(reporter),
        collected_(files_.labels_where([](const std::string& path) { return is_below_any(path, {kCollected}); })) {}

  std::vector<CcTarget> run() && {
    std::vector<CcTarget> rules;
    for (const Component& component : result_.package.contents.components) rules.push_back(rule_for(component));
    links_.finish(rules);
    add_unique(lost_, links_.lost());
    if (!lost_.empty()) {
      reporter_.warning(fmt::format("Bazel cannot pass these on to the users of {}, so give them yourself: {}",
                                    plan_.name, join(lost_, " ")));
    }
    return rules;
  }

 private:
  CcTarget rule_for(const Component& component) {
    CcTarget rule{.name = component.name, .exported = component.exported, .refusal = component.lacking};
    for (const std::string& alias : component.aliases) add_unique(rule.aliases, {short_name({.name = alias})});
    Strings sources;
    for (const CompileItem& item : component.compile) add_compile_item(item, rule, sources);
    if (!component.cxx_modules.empty()) lost_.push_back("the C++ modules of " + component.name);
    // They may include others by way of "..".
    rule.headers = files_.labels_where([&](const std::string& path) { return is_below_any(path, rule.includes); });
    if (std::ranges::any_of(rule.includes,
                            [](const std::string& folder) { return is_below_any(folder, {kCollected}); }))
      rule.headers = with_collected(rule.headers);
    rule.includes = files_.labels(rule.includes);
    add_links(component, rule);
    add_interface_sources(sources, rule);
    if (const auto code = result_.translation.targets.find(component.name); code != result_.translation.targets.end())
      add_code(code->second, rule);
    if (!rule.groups.empty()) rule.private_headers = collected_;
    return rule;
  }

  [[nodiscard]] Strings with_collected(const Strings& labels) const {
    std::set<std::string> all(labels.begin(), labels.end());
    all.insert(collected_.begin(), collected_.end());
    return {all.begin(), all.end()};
  }

  // One that names a file of the result is for an #include.
  void add_define(const std::string& define, CcTarget& rule) const {
    const std::string relative = replace_all(define, root_, "");
    if (relative != define) add_unique(rule.includes, {"."});
    add_unique(rule.defines, {relative});
  }

  // A rule can pass on only folders and defines, and those only for all languages.
  void add_compile_item(const CompileItem& item, CcTarget& rule, Strings& sources) {
    using enum CompileItem::Kind;
    const Driver& driver = gnu_driver();
    if (item.value.empty() || item.kind == feature) return;
    const std::string folder =
        replace_all(item.kind == option ? driver.path_in(item.value).path.string() : item.value, root_, "");
    const bool is_folder =
        item.kind == include_folder || driver.path_in(item.value).kind == PathFlag::Kind::include_folder;
    if (item.kind == source) {
      if (!is_object(item.value)) sources.push_back(item.value);
    } else if (is_folder && !folder.empty() && !is_absolute_path(folder)) {
      add_unique(rule.includes, {folder});
    } else if (const CompileItem meant =
                   item.kind == option ? driver.parse_compile_flags(words_in(item)).front() : item;
               meant.kind == define) {
      add_define(meant.value, rule);
    } else if (item.kind == option && item.value == "-pthread") {
      add_unique(rule.linker_flags, {item.value});
    } else if (!is_about_diagnostics(driver.role_of(item.value)) && !driver.standard_in(item.value)) {
      add_unique(lost_, {join(driver.spell(item), " ")});
    }
  }

  void add_links(Component component, CcTarget& rule) {
    for (LinkItem& item : component.link) {
      const bool is_of_dependency = item.kind == LinkItem::Kind::component && item.package != plan_.name;
      if (is_of_dependency && std::ranges::count(result_.with_targets, item.package) == 0) item.value = item.package;
    }
    const bool is_translated = result_.translation.targets.contains(component.name);
    if (component.link_languages.contains(Language::cxx) && !is_translated)
      std::ranges::copy(result_.package.contents.cxx_runtime, std::back_inserter(component.link));
    links_.add(component, rule);
  }

  // In CMake each user compiles them, and here the package does.
  void add_interface_sources(const Strings& sources, CcTarget& rule) const {
    if (sources.empty()) return;
    rule.groups.push_back({.sources = files_.labels(sources), .includes = rule.includes, .defines = rule.defines});
    rule.always_link = true;
  }

  void add_code(const TranslatedTarget& code, CcTarget& rule) const {
    for (CompileGroup group : code.groups) {
      group.sources = files_.labels(group.sources);
      group.includes = files_.labels(group.includes);
      rule.groups.push_back(std::move(group));
    }
    append(rule.binaries, files_.labels(code.objects));
    rule.is_program = code.is_program;
    rule.always_link = rule.always_link || code.always_link;
    if (code.takes.empty()) return;
    rule.refusal = Error(ErrorKind::unusable,
                         fmt::format("{} of {} takes {} from this machine\n  declared at {}", rule.name, plan_.name,
                                     code.takes, plan_.declared_at),
                         "declare the package that has it, turn that part off with `cmake: {options: {NAME: VALUE}}` "
                         "in its entry, or name it there under `system`")
                       .what();
  }

  const BazelResult& result_;
  const PackagePlan& plan_;
  const BazelFiles& files_;
  std::string root_;
  LinkRules links_;
  Reporter& reporter_;
  Strings collected_;
  Strings lost_;
};

}  // namespace

CcPackage rules_of_result(const BazelResult& result, const fs::path& repository, Reporter& reporter) {
  const PackagePlan& plan = *result.package.plan;
  CcPackage rules{.targets = ResultRules(result, repository, reporter).run()};
  for (const auto& [name, path] : plan.description().tools.value_or(std::map<std::string, std::string>())) {
    if (result.files.sources.contains(path)) rules.built_tools.emplace(name, result.files.label(path));
  }
  return rules;
}

}  // namespace stax

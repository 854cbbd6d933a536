#include "bazel/compiled_rules.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "base/text.h"
#include "bazel/archives.h"
#include "compile/flags.h"
#include "buildfiles/default_target.h"

namespace stax {
namespace {

class EntryRules {
 public:
  EntryRules(const BazelEntry& entry, const fs::path& repository, Reporter& reporter)
      : entry_(entry),
        plan_(*entry.package.plan),
        files_(entry.files),
        root_(entry.package.root.string() + '/'),
        repository_(repository),
        reporter_(reporter),
        collected_(files_.labels_where([](const std::string& path) { return is_below_any(path, {kCollected}); })) {}

  std::vector<CcTarget> run() && {
    std::vector<CcTarget> rules;
    for (const Target& target : entry_.package.contents.targets) rules.push_back(rule_for(target));
    for (CcTarget& rule : rules) rule.always_link = rule.always_link || linked_whole_.contains(rule.name);
    if (!lost_.empty()) {
      reporter_.warning(fmt::format("Bazel cannot pass these on to the users of {}, so give them yourself: {}",
                                    plan_.name, join(lost_, " ")));
    }
    return rules;
  }

 private:
  CcTarget rule_for(const Target& target) {
    CcTarget rule{.name = target.name,
                  .exported = target.exported,
                  .refusal = target.lacking,
                  .includes = target.includes,
                  .linker_flags = target.linker_flags};
    for (const std::string& alias : target.aliases) add_unique(rule.aliases, {short_name({.name = alias})});
    for (const std::string& define : target.defines) add_define(define, rule);
    add_options(target, rule);
    // They may include others by way of "..".
    rule.headers = files_.labels_where([&](const std::string& path) { return is_below_any(path, rule.includes); });
    if (std::ranges::any_of(rule.includes,
                            [](const std::string& folder) { return is_below_any(folder, {kCollected}); }))
      rule.headers = with_collected(rule.headers);
    rule.includes = files_.labels(rule.includes);
    for (const Link& link : target.links) add_link(link, rule);
    add_binaries(target, rule);
    add_interface_sources(target, rule);
    if (const auto code = entry_.translation.targets.find(target.name); code != entry_.translation.targets.end())
      add_code(code->second, rule);
    if (!rule.groups.empty()) rule.private_headers = collected_;
    return rule;
  }

  [[nodiscard]] Strings with_collected(const Strings& labels) const {
    std::set<std::string> all(labels.begin(), labels.end());
    all.insert(collected_.begin(), collected_.end());
    return {all.begin(), all.end()};
  }

  // One that names a file of the entry is for an #include.
  void add_define(const std::string& define, CcTarget& rule) const {
    const std::string relative = replace_all(define, root_, "");
    if (relative != define) add_unique(rule.includes, {"."});
    add_unique(rule.defines, {relative});
  }

  void add_options(const Target& target, CcTarget& rule) {
    for (const Strings* options : {&target.c_options, &target.cxx_options}) {
      for (const std::string& option : flags_for_packages(shell_words(join(*options, " ")))) {
        const std::string path = path_in_flag(option);
        if (option.starts_with("-D")) {
          add_define(option.substr(2), rule);
        } else if (option == "-pthread") {
          add_unique(rule.linker_flags, {option});
        } else if (path.starts_with(root_) && fs::is_directory(path)) {
          add_unique(rule.includes, {path.substr(root_.size())});
        } else if (!option.starts_with("-std=")) {
          add_unique(lost_, {option});
        }
      }
    }
    for (const std::string& option : shell_words(join(target.link_options, " ")))
      (option.find(root_) == std::string::npos ? rule.linker_flags : lost_).push_back(option);
    if (target.needs_cxx_runtime) add_unique(rule.linker_flags, {entry_.package.contents.cxx_runtime});
  }

  void add_link(Link link, CcTarget& rule) {
    const bool is_own = link.package == plan_.name;
    if (link.feature == "WHOLE_ARCHIVE") {
      if (is_own) {
        linked_whole_.insert(link.target);
      } else {
        add_unique(lost_, {fmt::format("WHOLE_ARCHIVE for {}", link.package)});
      }
    }
    if (!is_own && std::ranges::count(entry_.with_targets, link.package) == 0) link.target = link.package;
    rule.links.push_back(std::move(link));
  }

  void add_binaries(const Target& target, CcTarget& rule) const {
    Strings libraries;
    Strings objects;
    for (const std::string& file : target.bundled_libraries)
      (file.ends_with(".o") ? objects : libraries).push_back(file);
    if (!target.library.empty()) libraries.insert(libraries.begin(), target.library);
    if (!libraries.empty()) rule.binaries = libraries_in_any_order(libraries, files_, repository_, target.name);
    append(rule.binaries, files_.labels(objects));
  }

  // In CMake each user compiles them, and here the package does.
  void add_interface_sources(const Target& target, CcTarget& rule) const {
    if (target.interface_sources.empty()) return;
    rule.groups.push_back(
        {.sources = files_.labels(target.interface_sources), .includes = rule.includes, .defines = rule.defines});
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

  const BazelEntry& entry_;
  const PackagePlan& plan_;
  const BazelFiles& files_;
  std::string root_;
  const fs::path& repository_;
  Reporter& reporter_;
  Strings collected_;
  std::set<std::string> linked_whole_;
  Strings lost_;
};

// By way of at least one link within the package.
std::set<std::string> reached_from(const CcTarget& start, const std::map<std::string, CcTarget*>& targets,
                                   const std::string& package) {
  std::set<std::string> reached;
  for (std::vector<const CcTarget*> pending{&start}; !pending.empty();) {
    const CcTarget& target = *pending.back();
    pending.pop_back();
    for (const Link& link : target.links) {
      if (link.package == package && targets.contains(link.target) && reached.insert(link.target).second)
        pending.push_back(targets.at(link.target));
    }
  }
  return reached;
}

void move_into(CcTarget& whole, CcTarget& part, const std::string& package) {
  std::ranges::move(std::exchange(part.groups, {}), std::back_inserter(whole.groups));
  std::ranges::move(std::exchange(part.links, {{.package = package, .target = whole.name}}),
                    std::back_inserter(whole.links));
  add_unique(whole.binaries, std::exchange(part.binaries, {}));
  for (const auto list : {&CcTarget::headers, &CcTarget::includes, &CcTarget::defines, &CcTarget::private_headers})
    add_unique(whole.*list, part.*list);
  append(whole.linker_flags, part.linker_flags);
  whole.always_link = whole.always_link || part.always_link;
  if (whole.refusal.empty()) whole.refusal = part.refusal;
}

// CMake lets static libraries link each other, and Bazel does not. The first of a cycle gets the code of all.
void merge_cycles(std::vector<CcTarget>& rules, const std::string& package) {
  std::map<std::string, CcTarget*> targets;
  for (CcTarget& rule : rules) targets.emplace(rule.name, &rule);
  for (CcTarget& rule : rules) {
    std::set<std::string> cycle = reached_from(rule, targets, package);
    if (!cycle.contains(rule.name)) continue;
    std::erase_if(cycle, [&](const std::string& name) {
      return !reached_from(*targets.at(name), targets, package).contains(rule.name);
    });
    for (const std::string& name : cycle) {
      if (name != rule.name) move_into(rule, *targets.at(name), package);
    }
    std::erase_if(rule.links, [&](const Link& link) { return link.package == package && cycle.contains(link.target); });
  }
}

}  // namespace

CcPackage rules_of_entry(const BazelEntry& entry, const fs::path& repository, Reporter& reporter) {
  const PackagePlan& plan = *entry.package.plan;
  CcPackage rules{.targets = EntryRules(entry, repository, reporter).run()};
  merge_cycles(rules.targets, plan.name);
  for (const auto& [name, path] : plan.description().tools.value_or(std::map<std::string, std::string>())) {
    if (entry.files.sources.contains(path)) rules.built_tools.emplace(name, entry.files.label(path));
  }
  return rules;
}

}  // namespace stax

#include "bazel/upstream_labels.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"
#include "bazel/newer_platforms.h"
#include "bazel/rule_loads.h"
#include "buildfiles/extras.h"
#include "inspect/package_names.h"

namespace stax {
namespace {

std::string_view repository_in(std::string_view label) {
  if (!label.starts_with('@')) return {};
  const auto end = std::find_if(label.begin() + 1, label.end(), [](char c) { return !is_word({&c, 1}, "_.-"); });
  return {label.begin() + 1, end};
}

// The same for libfoo, foo-cpp and Foo.
std::string plain_name(std::string_view name) {
  Strings words = words_of(to_lower(name));
  if (words.size() > 1 && words.back() == "cpp") words.pop_back();
  const std::string joined = join(words, "");
  return joined.size() > 3 && joined.starts_with("lib") ? joined.substr(3) : joined;
}

// "abseil-cpp" for https://github.com/abseil/abseil-cpp/archive/1.zip, and for the address to clone it from.
std::string project_in(std::string_view address) {
  for (const std::string_view mark : {"/-/", "/archive/", "/releases/"})
    address = address.substr(0, address.find(mark));
  if (address.ends_with(".git")) address.remove_suffix(4);
  return std::string(address.substr(address.rfind('/') + 1));
}

// What may be the project's name in a name such as com_github_gflags_gflags, the longest first.
Strings endings_of(const std::string& repository) {
  Strings endings;
  const Strings words = words_of(repository);
  const bool is_reversed_domain =
      words.size() > 1 && std::ranges::count(Strings{"com", "org", "net", "io"}, words[0]) > 0;
  for (std::size_t i = 1; is_reversed_domain && i < words.size(); ++i)
    endings.push_back(join(std::span(words).subspan(i), "_"));
  return endings;
}

}  // namespace

UpstreamLabels::UpstreamLabels(const PackagePlan& package, const BazelFiles& files, const HubView& hub)
    : package_(package), hub_(hub) {
  for (const char* name : {"MODULE.bazel", "WORKSPACE", "WORKSPACE.bazel"}) {
    if (!files.sources.contains(name)) continue;
    const std::string text = files.inputs.read(files.sources.at(name)).value_or("");
    read_declarations(StarlarkFile(text));
  }
}

void UpstreamLabels::read_declarations(const StarlarkFile& file) {
  for (const StarlarkFile::Call& call : file.calls()) {
    const std::string name(call["name"].text());
    const std::string apparent(call["repo_name"].text());
    if (call.function == "module" || call.function == "workspace") {
      append(own_names_, {name, apparent});
    } else if (call.function == "bazel_dep") {
      other_names_[apparent].push_back(name);
    }
    for (const char* keyword : {"remote", "url", "urls"}) {
      for (const std::string& address : call[keyword].strings()) other_names_[name].push_back(project_in(address));
    }
  }
}

bool UpstreamLabels::is_provided(const std::string& repository) const {
  return repository.empty() || repository == "bazel_tools" || repository == "platforms" || repository == "rules_cc" ||
         repository == "rules_stax" || repository == "stax" || std::ranges::count(own_names_, repository) > 0;
}

const LockedPackage* UpstreamLabels::package_behind(const std::string& repository) {
  const auto [found, is_new] = found_.emplace(repository, nullptr);
  if (!is_new) return found->second;
  Strings wanted{repository};
  append(wanted, other_names_[repository]);
  append(wanted, endings_of(repository));
  for (const std::string& name : wanted) {
    // Its own dependencies come first.
    for (const LockedPackage& other : hub_.packages()) {
      const auto dependency = std::ranges::find(package_.dependencies, other.plan.name, &Dependency::name);
      const bool is_dependency = dependency != package_.dependencies.end();
      Strings names = declared_names(other.plan);
      if (is_dependency) names.push_back(dependency->alias);
      const bool fits = other.plan.linked && std::ranges::count(names, plain_name(name), plain_name) > 0;
      if (fits && (is_dependency || found->second == nullptr)) found->second = &other;
    }
    if (found->second != nullptr) break;
  }
  return found->second;
}

// It may go on with other text, as in the command of a genrule.
void UpstreamLabels::rewrite_label(std::string_view label, TextEdits& edits) {
  const std::string repository(repository_in(label));
  const std::string_view start = label.substr(0, repository.size() + 1);
  const std::string_view rest = label.substr(start.size());
  const std::string target = rest.empty() ? "//:" + repository : "";
  if (repository.empty()) return;
  if (repository == "platforms") {
    const std::optional<std::string> newer = newer_constraint(rest);
    if (newer && hub_.has_old_platforms()) edits.replace(label, runtime_label(hub_.name(), *newer));
  } else if (repository == "stax" && rest.starts_with("//")) {
    const std::string_view alias = rest.substr(2, rest.find_first_of(":) ") - 2);
    const auto dependency = std::ranges::find(package_.dependencies, alias, &Dependency::alias);
    edits.replace(start, '@' + hub_.name());
    if (dependency != package_.dependencies.end()) edits.replace(alias, dependency->name);
  } else if (std::ranges::count(own_names_, repository) > 0) {
    edits.replace(start, '@' + hub_.own_repository() + target);
  } else if (const LockedPackage* other = is_provided(repository) ? nullptr : package_behind(repository)) {
    const std::string_view named = rest.substr(0, rest.find_first_of(") "));
    // Only the hub chooses among builds, and knows the default target by any of the package's names.
    if (named.empty() || named == "//:" + repository) {
      edits.replace(label.substr(0, start.size() + named.size()),
                    hub_label(hub_.name(), other->plan.name, other->plan.name));
    } else if (!other->has_one_build && named.starts_with("//:")) {
      edits.replace(label.substr(0, start.size() + 2), fmt::format("@{}//{}", hub_.name(), other->plan.name));
    } else {
      edits.replace(start, '@' + other->repository);
    }
  }
}

void UpstreamLabels::rewrite(const StarlarkFile& file, TextEdits& edits) {
  std::set<const char*> answered;
  for (const StarlarkFile::Call& call : file.calls()) {
    if (hub_answers(call)) answered.insert(call.arguments.front().text().data());
  }
  for (const StarlarkFile::Token& token : file.tokens()) {
    const std::string_view text = token.text;
    if (token.kind != StarlarkFile::Token::Kind::string || answered.contains(text.data())) continue;
    for (std::size_t at = text.find('@'); at != text.npos; at = text.find('@', at + 1)) {
      const std::string_view rest = text.substr(at + 1 + repository_in(text.substr(at)).size());
      const bool is_label = rest.starts_with("//") ? at == 0 || text[at - 1] == ' ' : at == 0 && rest.empty();
      if (is_label) rewrite_label(text.substr(at), edits);
    }
  }
}

Strings UpstreamLabels::unknown_loads(const StarlarkFile& file) {
  Strings unknown;
  for (const StarlarkFile::Call& call : file.calls()) {
    if (call.function != "load" || call.arguments.empty() || hub_answers(call)) continue;
    const std::string repository(repository_in(call.arguments.front().text()));
    if (!is_provided(repository) && package_behind(repository) == nullptr) add_unique(unknown, {'@' + repository});
  }
  return unknown;
}

}  // namespace stax

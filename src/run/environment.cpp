#include "run/environment.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "base/text.h"

namespace stax {
namespace {

// One build may serve both sides, so the side comes from the path that leads to it.
template <typename Follows>
std::set<std::size_t> reached_from(std::span<const PackagePlan> packages, std::size_t start, bool on_host,
                                   const Follows& follows) {
  std::set<std::pair<std::size_t, bool>> seen{{start, on_host}};
  std::set<std::size_t> reached;
  for (std::vector pending{*seen.begin()}; !pending.empty();) {
    const auto [from, from_host] = pending.back();
    pending.pop_back();
    reached.insert(from);
    for (const Dependency& edge : packages[from].dependencies) {
      if (!follows(from, edge)) continue;
      const bool to_host = edge.tool || from_host;
      const auto to = find_build(packages, edge.name, to_host);
      if (to && seen.emplace(*to, to_host).second) pending.emplace_back(*to, to_host);
    }
  }
  return reached;
}

std::vector<std::size_t> visible_on(std::span<const PackagePlan> packages, std::size_t subject, Side side,
                                    bool on_host) {
  const auto reached = reached_from(packages, subject, on_host, [&](std::size_t from, const Dependency& edge) {
    return from == subject && side == Side::own ? edge.visibility.self : edge.visibility.consumers;
  });
  return {reached.begin(), reached.end()};
}

class Composer {
 public:
  explicit Composer(std::span<const PackagePlan> packages) : packages_(packages) {}

  void apply(std::size_t package, const std::optional<EnvironmentChanges>& changes) {
    if (!changes) return;
    for (const auto& [name, change] : *changes) {
      if (const auto* text = std::get_if<std::string>(&change)) {
        result_.variables[name] = {.items = {{.package = package, .text = *text}}, .prepends = false};
        setters_[name][package] = *text;
      } else {
        prepend(package, name, std::get<Strings>(change));
      }
    }
  }

  void prepend(std::size_t package, const std::string& name, const Strings& texts) {
    // In a search path, an empty item would mean the working folder.
    std::vector<Variable::Item> front;
    for (const std::string& text : texts) {
      if (!text.empty()) front.push_back({.package = package, .text = text});
    }
    if (front.empty()) return;
    auto& items = result_.variables[name].items;
    std::erase_if(items, [](const Variable::Item& item) { return item.text.empty(); });
    items.insert(items.begin(), front.begin(), front.end());
  }

  Composition finish() && {
    for (const auto& [name, setters] : setters_) {
      if (setters.size() > 1) warn_of_disputes(name, setters);
    }
    return std::move(result_);
  }

 private:
  using Setters = std::map<std::size_t, std::string>;

  // A package may overrule what it depends on.
  void warn_of_disputes(const std::string& name, const Setters& setters) {
    const auto& [winner, value] = *setters.rbegin();
    const auto related = reached_from(packages_, winner, !packages_[winner].for_target,
                                      [](std::size_t, const Dependency&) { return true; });
    for (const auto& [loser, lost] : setters) {
      const bool agrees = lost == value && value.find(kRootPlaceholder) == std::string::npos;
      if (agrees || related.contains(loser)) continue;
      result_.warnings.push_back(
          fmt::format("{0} and {1} set {2} to different values, and that of {1} wins; to choose, set it under `env` in "
                      "stax.yaml",
                      packages_[loser].name, packages_[winner].name, name));
    }
  }

  std::span<const PackagePlan> packages_;
  std::map<std::string, Setters> setters_;
  Composition result_;
};

Strings folders_of_tools(const PackagePlan& package) {
  Strings folders;
  if (!package.description().tools) return folders;
  for (const auto& [tool, path] : *package.description().tools) {
    std::string folder = (fs::path(kRootPlaceholder) / path).parent_path();
    if (std::ranges::find(folders, folder) == folders.end()) folders.push_back(std::move(folder));
  }
  return folders;
}

}  // namespace

std::vector<std::size_t> visible_from(std::span<const PackagePlan> packages, std::size_t subject, Side side) {
  return visible_on(packages, subject, side, !packages[subject].for_target);
}

Composition compose_environment(std::span<const PackagePlan> packages, std::span<const std::size_t> visible,
                                std::optional<std::size_t> own, const std::map<std::size_t, Strings>& tool_folders) {
  Composer composer(packages);
  for (const std::size_t package : visible) {
    composer.apply(package, packages[package].description().env);
    if (package == own) composer.apply(package, packages[package].description().private_env);
    if (const auto folders = tool_folders.find(package); folders != tool_folders.end()) {
      composer.prepend(package, "PATH", folders->second);
    }
  }
  return std::move(composer).finish();
}

Composition tool_environment(const PackagePlan& package, std::span<const PackagePlan> packages) {
  const std::size_t subject = find_build(packages, package.name, !package.for_target).value_or(packages.size());
  if (subject == packages.size()) throw Error(ErrorKind::invalid_input, package.name + " is not part of this build");
  const std::vector<std::size_t> visible = visible_on(packages, subject, Side::own, packages[subject].for_host);
  std::map<std::size_t, Strings> tool_folders;
  for (const std::size_t other : visible) {
    if (other != subject) tool_folders[other] = folders_of_tools(packages[other]);
  }
  return compose_environment(packages, visible, subject, tool_folders);
}

Environment changed(Environment environment, std::span<const Assignment> assignments) {
  for (const auto& [name, value, prepends] : assignments) {
    if (prepends) {
      environment.prepend(name, value);
    } else {
      environment.set(name, value);
    }
  }
  return environment;
}

std::vector<Assignment> with_roots(const Composition& composition, std::span<const fs::path> roots) {
  std::vector<Assignment> assignments;
  for (const auto& [name, variable] : composition.variables) {
    Strings items;
    for (const auto& [package, text] : variable.items) {
      items.push_back(replace_all(text, kRootPlaceholder, roots[package].string()));
    }
    assignments.push_back({.name = name, .value = join_path_list(items), .prepends = variable.prepends});
  }
  return assignments;
}

}  // namespace stax

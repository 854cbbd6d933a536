#pragma once

#include <fmt/core.h>

#include <map>
#include <optional>
#include <random>
#include <vector>

#include "resolve/memory_source.h"

namespace stax {

// A few repositories with a few versions each, and a project that chooses among them. Dependencies run one way.
struct RandomGraph {
  static constexpr unsigned kLinux = 1;
  static constexpr unsigned kDarwin = 2;
  static constexpr unsigned kAnyPlatform = 7;

  struct Need {
    std::size_t repository = 0;
    std::string selector;
    bool tool = false;
    bool peer = false;
    bool optional = false;
    unsigned platforms = kAnyPlatform;
  };
  struct Release {
    std::string tag;
    std::vector<Need> needs;
    std::vector<Need> conflicts;
    int priority = 0;
    bool yanked = false;
  };
  struct Repo {
    std::vector<Release> releases;  // lowest first; none if it does not exist
    bool is_git = false;
  };

  std::vector<Repo> repositories;
  Release root;
  std::optional<Release> member;  // a folder that the root declares last, as a workspace does
  std::map<std::size_t, std::string> overrides;
  std::string policy;
  bool lowest = false;
  bool strict_peers = false;
  bool has_peers = false;

  explicit RandomGraph(unsigned seed) : random_(seed) {
    policy = one_in(2) ? "fail" : one_of({"duplicate", "priority"});
    lowest = one_in(6);
    has_peers = one_in(4);
    strict_peers = has_peers && one_in(2);
    has_tools_ = one_in(3);
    repositories.resize(4 + below(3));
    const bool has_yanks = one_in(4);
    for (std::size_t i = repositories.size() - 1; i-- > 0;) {
      Repo& repository = repositories[i];
      repository.is_git = one_in(6);
      for (const char* tag : {"1.0.0", "1.1.0", "2.0.0", "3.0.0-rc.1"}) {
        if (tag[0] == '3' ? !one_in(6) : tag != std::string("1.0.0") && one_in(8)) continue;
        repository.releases.push_back(any_release(i + 1, below(3)));
        repository.releases.back().tag = tag;
        repository.releases.back().yanked = has_yanks && !repository.is_git && one_in(5);
      }
    }
    root = any_root();
    if (one_in(5)) member = any_release(0, 1 + below(2));
    if (one_in(6)) overrides[below(repositories.size() - 1)] = one_of({"1.0.0", "^1", "*"});
  }

  Release any_root() {
    Release release = any_release(0, 2 + below(2));
    release.priority = 0;
    const bool has_platforms = one_in(4);
    for (Need& need : release.needs) {
      need.peer = false;
      if (has_platforms && !one_in(4)) need.platforms = one_in(2) ? kLinux : kDarwin;
    }
    return release;
  }

  [[nodiscard]] static std::string url_of(std::size_t repository) { return fmt::format("file:///git/p{}", repository); }

  [[nodiscard]] std::string origin(std::size_t repository) const {
    return repositories[repository].is_git ? origin_of(GitSource{.url = url_of(repository)})
                                           : fmt::format("reg.test/p{}", repository);
  }

  void publish(MemorySource& source) const {
    for (std::size_t i = 0; i < repositories.size(); ++i) {
      for (const Release& release : repositories[i].releases) {
        if (repositories[i].is_git) {
          source.commit(url_of(i), release.tag, yaml_of(release));
        } else {
          source.publish(fmt::format("p{}:{}", i, release.tag), yaml_of(release));
        }
        if (release.yanked) source.yank(fmt::format("p{}", i), release.tag);
      }
    }
    if (member) source.put_folder("member", yaml_of(*member));
  }

  // Its first entry stands on line 5.
  [[nodiscard]] std::string root_yaml() const {
    std::string yaml =
        fmt::format("policy: {{floating: allow, versions: {}, select: {}}}\n", policy, lowest ? "lowest" : "highest");
    yaml += conflicts_of(root) + needs_of(root) + (member ? "- ./member\n" : "");
    if (!overrides.empty()) yaml += "overrides:\n";
    for (const auto& [repository, selector] : overrides)
      yaml += fmt::format("  {}: '{}'\n", origin(repository), selector);
    return yaml;
  }

  [[nodiscard]] std::string str() const {
    std::string text = fmt::format("{}strict peers: {}\n", root_yaml(), strict_peers);
    if (member) text += "== member\n" + yaml_of(*member);
    for (std::size_t i = 0; i < repositories.size(); ++i) {
      for (const Release& release : repositories[i].releases)
        text += fmt::format("== p{} {}{} {}", i, release.tag, release.yanked ? " (yanked)" : "", yaml_of(release));
    }
    return text;
  }

 private:
  std::size_t below(std::size_t limit) { return random_() % limit; }
  bool one_in(std::size_t cases) { return below(cases) == 0; }
  std::string one_of(const Strings& texts) { return texts[below(texts.size())]; }

  // The last repository does not exist, and is only ever optional.
  Release any_release(std::size_t from, std::size_t needs) {
    const std::size_t absent = repositories.size() - 1;
    Release release{.priority = 1 + static_cast<int>(below(4))};
    for (; needs > 0 && from < absent; --needs) {
      Need need{
          .repository = from + below(absent - from),
          .selector = one_of({"*", "*", "*", "^1", "^1", ">=1.1", "<2", "~1.0", "^2", "=1.1.0", "1.0.0", "^2 || ~1.0"}),
          .tool = has_tools_ && one_in(4),
          .optional = one_in(10)};
      need.peer = has_peers && !need.tool && !repositories[need.repository].is_git && one_in(3);
      if (!need.peer && one_in(25))
        need = {.repository = absent, .selector = one_of({"^1", "1.0.0"}), .optional = true};
      release.needs.push_back(need);
    }
    const std::size_t rival = below(absent);
    if (one_in(10) && rival + 1 != from && !repositories[rival].is_git && !repositories[rival].releases.empty())
      release.conflicts.push_back({.repository = rival, .selector = one_of({"^2", "<1.1", "1.1.0", "*"})});
    return release;
  }

  [[nodiscard]] std::string needs_of(const Release& release) const {
    std::string yaml = "packages:\n";
    for (const Need& need : release.needs) {
      const std::string source = repositories[need.repository].is_git
                                     ? fmt::format("git: '{}', {}: '{}'", url_of(need.repository),
                                                   Version::parse(need.selector) ? "rev" : "version", need.selector)
                                     : fmt::format("ref: 'p{}:{}'", need.repository, need.selector);
      const std::string platform = need.platforms == kLinux ? ", platforms: [linux]" : ", platforms: [darwin]";
      yaml +=
          fmt::format("- {{{}{}{}{}{}}}\n", source, need.tool ? ", tool: true" : "", need.peer ? ", peer: true" : "",
                      need.optional ? ", optional: true" : "", need.platforms == kAnyPlatform ? "" : platform);
    }
    return yaml;
  }

  static std::string conflicts_of(const Release& release) {
    if (release.conflicts.empty()) return "conflicts: []\n";
    return fmt::format("conflicts: ['p{}:{}']\n", release.conflicts[0].repository, release.conflicts[0].selector);
  }

  [[nodiscard]] std::string yaml_of(const Release& release) const {
    return fmt::format("priority: {}\n{}{}", release.priority, release.conflicts.empty() ? "" : conflicts_of(release),
                       needs_of(release));
  }

  std::mt19937 random_;
  bool has_tools_ = false;
};

}  // namespace stax

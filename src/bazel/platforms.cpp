#include "bazel/platforms.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>
#include <set>

#include "base/text.h"
#include "bazel/newer_platforms.h"
#include "bazel/starlark.h"

namespace stax {
namespace {

constexpr std::string_view kOther = "other";
constexpr const char* kDefault = "//conditions:default";

struct Constraint {
  std::string_view ours;
  std::string_view bazels;
  std::string_view macro;  // of compilers for it
  std::string_view also;   // a second value that platforms use for the same processor
};

constexpr auto kConstraints = std::to_array<Constraint>({
    {.ours = "linux", .bazels = "os:linux", .macro = "__linux__"},
    {.ours = "darwin", .bazels = "os:osx", .macro = "__APPLE__"},
    {.ours = "windows", .bazels = "os:windows", .macro = "_WIN32"},
    {.ours = "freebsd", .bazels = "os:freebsd", .macro = "__FreeBSD__"},
    {.ours = "openbsd", .bazels = "os:openbsd", .macro = "__OpenBSD__"},
    {.ours = "android", .bazels = "os:android", .macro = "__ANDROID__"},
    {.ours = "ios", .bazels = "os:ios", .macro = "__APPLE__"},
    {.ours = "amd64", .bazels = "cpu:x86_64", .macro = "__x86_64__"},
    {.ours = "arm64", .bazels = "cpu:aarch64", .macro = "__aarch64__"},
    {.ours = "386", .bazels = "cpu:x86_32", .macro = "__i386__"},
    {.ours = "arm", .bazels = "cpu:armv7", .macro = "__arm__", .also = "cpu:arm"},
    {.ours = "ppc64le", .bazels = "cpu:ppc", .macro = "__powerpc64__", .also = "cpu:ppc64le"},
    {.ours = "s390x", .bazels = "cpu:s390x", .macro = "__s390x__"},
    {.ours = "riscv64", .bazels = "cpu:riscv64", .macro = "__riscv"},
});

bool is_known(std::string_view name) {
  return std::ranges::find(kConstraints, name, &Constraint::ours) != kConstraints.end();
}

std::string setting(std::string_view name) { return name == kOther ? kDefault : fmt::format("//.platforms:{}", name); }

using Choices = std::map<std::string, std::string>;

// Leaves out the choices that are the default anyway.
std::string selecting_alias(const std::string& name, Choices choices) {
  const std::string fallback = choices.at(kDefault);
  std::erase_if(choices, [&](const auto& choice) { return choice.first != kDefault && choice.second == fallback; });
  StarlarkCall call("alias", name);
  return (choices.size() == 1 ? call.text("actual", fallback) : call.select("actual", choices)).visible().str();
}

std::string setting_for(std::string_view name, std::string_view constraint) {
  return StarlarkCall("config_setting", name)
      .list("constraint_values", {fmt::format("@platforms//{}", constraint)})
      .visible()
      .str();
}

// A config_setting cannot say "or", but an alias can stand for whichever of two settings matches.
std::string setting_for_either(std::string_view name, std::string_view first, std::string_view second) {
  const std::string one = replace_all(first, ":", "-");
  const std::string other = replace_all(second, ":", "-");
  return setting_for(one, first) + setting_for(other, second) +
         selecting_alias(std::string(name), {{':' + one, ':' + one}, {kDefault, ':' + other}});
}

}  // namespace

Strings constraints_of(const Platform& platform) {
  Strings labels;
  for (const auto& [ours, bazels, macro, also] : kConstraints) {
    if (ours == platform.os || ours == platform.architecture) labels.push_back(fmt::format("@platforms//{}", bazels));
  }
  return labels;
}

std::string macro_test_for(const Platform& platform) {
  Strings tests;
  for (const auto& [ours, bazels, macro, also] : kConstraints) {
    if (ours == platform.os || ours == platform.architecture) tests.push_back(fmt::format("defined({})", macro));
  }
  return tests.empty() ? "1" : join(tests, " && ");
}

BazelPlatforms::BazelPlatforms(const Graph& graph) : cases_{{.os = std::string(kOther)}} {
  std::set<Platform> named;
  const auto note = [&](const Platform& platform) {
    if (!is_known(platform.os)) return;
    named.insert({.os = platform.os, .architecture = std::string(kOther)});
    if (is_known(platform.architecture)) named.insert(Platform::parse(platform.os + '/' + platform.architecture));
  };
  // A package that differs between two cases offers fewer targets, and Bazel for Windows is not worth that.
  const auto note_keys = [&](const Description& description) {
    for (const PlatformDescription& part : description.by_platform) {
      if (part.platform.os != "windows") note(part.platform);
    }
  };
  const auto note_edge = [&](const Edge& edge) {
    note_keys(edge.entry->overlay.description);
    std::ranges::for_each(edge.entry->platforms, note);
    std::ranges::for_each(edge.entry->excluded_platforms, note);
  };
  std::ranges::for_each(graph.roots, note_edge);
  for (const Node& node : graph.nodes) {
    for (const Variant& variant : node.package->variants) {
      note(variant.platform);
      note_keys(variant.manifest.description);
    }
    std::ranges::for_each(node.edges, note_edge);
  }
  cases_.insert(cases_.end(), named.begin(), named.end());
}

std::size_t BazelPlatforms::case_of(const Platform& platform) const {
  for (const std::string_view architecture : {std::string_view(platform.architecture), kOther}) {
    const auto found =
        std::ranges::find(cases_, Platform{.os = platform.os, .architecture = std::string(architecture)});
    if (found != cases_.end()) return static_cast<std::size_t>(found - cases_.begin());
  }
  return 0;
}

std::string BazelPlatforms::settings(bool has_newer_constraints) const {
  std::string build;
  for (const auto& [ours, bazels, macro, also] : kConstraints) {
    const auto uses = [name = ours](const Platform& platform) {
      return platform.os == name || platform.architecture == name;
    };
    if (std::ranges::none_of(cases_, uses)) continue;
    const bool has_two = !also.empty() && (has_newer_constraints || !newer_constraint(fmt::format("//{}", also)));
    build += has_two ? setting_for_either(ours, bazels, also) : setting_for(ours, bazels);
  }
  return build;
}

std::string BazelPlatforms::alias(const std::string& name, const Strings& actual) const {
  std::map<std::string, Choices> by_system;
  for (std::size_t i = 1; i < cases_.size(); ++i)
    by_system[cases_[i].os][setting(cases_[i].architecture)] = actual.at(i);

  std::string build;
  Choices systems{{kDefault, actual.front()}};
  for (const auto& [system, processors] : by_system) {
    const std::string& any = processors.at(kDefault);
    const bool all_alike = std::ranges::all_of(processors, [&](const auto& choice) { return choice.second == any; });
    const std::string inner = fmt::format("on-{}/{}", system, name);
    if (!all_alike) build += selecting_alias(inner, processors);
    systems[setting(system)] = all_alike ? any : ':' + inner;
  }
  return build + selecting_alias(name, systems);
}

}  // namespace stax

#include "bazel/platforms.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>
#include <set>

#include "base/text.h"
#include "bazel/starlark.h"

namespace stax {
namespace {

constexpr std::string_view kOther = "other";
constexpr const char* kDefault = "//conditions:default";

struct Constraint {
  std::string_view ours;
  std::string_view bazels;
};

constexpr auto kConstraints = std::to_array<Constraint>({
    {.ours = "linux", .bazels = "os:linux"},
    {.ours = "darwin", .bazels = "os:osx"},
    {.ours = "windows", .bazels = "os:windows"},
    {.ours = "freebsd", .bazels = "os:freebsd"},
    {.ours = "openbsd", .bazels = "os:openbsd"},
    {.ours = "android", .bazels = "os:android"},
    {.ours = "ios", .bazels = "os:ios"},
    {.ours = "amd64", .bazels = "cpu:x86_64"},
    {.ours = "arm64", .bazels = "cpu:aarch64"},
    {.ours = "386", .bazels = "cpu:x86_32"},
    {.ours = "arm", .bazels = "cpu:armv7"},
    {.ours = "ppc64le", .bazels = "cpu:ppc"},
    {.ours = "s390x", .bazels = "cpu:s390x"},
    {.ours = "riscv64", .bazels = "cpu:riscv64"},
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

}  // namespace

BazelPlatforms::BazelPlatforms(const Graph& graph) : cases_{{.os = std::string(kOther)}} {
  std::set<Platform> named;
  const auto note = [&](const Platform& platform) {
    if (!is_known(platform.os)) return;
    named.insert({.os = platform.os, .architecture = std::string(kOther)});
    if (is_known(platform.architecture)) named.insert(Platform::parse(platform.os + '/' + platform.architecture));
  };
  for (const Edge& edge : graph.roots) std::ranges::for_each(edge.entry->platforms, note);
  for (const Node& node : graph.nodes) {
    for (const Variant& variant : node.package->variants) note(variant.platform);
    for (const Edge& edge : node.edges) std::ranges::for_each(edge.entry->platforms, note);
  }
  cases_.insert(cases_.end(), named.begin(), named.end());
}

std::string BazelPlatforms::settings() const {
  std::string build;
  for (const auto& [ours, bazels] : kConstraints) {
    const auto uses = [name = ours](const Platform& platform) {
      return platform.os == name || platform.architecture == name;
    };
    if (std::ranges::none_of(cases_, uses)) continue;
    build += StarlarkCall("config_setting", ours)
                 .list("constraint_values", {fmt::format("@platforms//{}", bazels)})
                 .visible()
                 .str();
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

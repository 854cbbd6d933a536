#include "bazel/aliases.h"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <set>

#include "base/text.h"
#include "bazel/build_file.h"
#include "bazel/launcher.h"
#include "bazel/starlark.h"
#include "format/package_metadata.h"

namespace stax {
namespace {

constexpr std::string_view kAliasesHead = R"(# Written by stax.

{}load("@rules_cc//cc:defs.bzl", "cc_library")
load("@rules_stax//bazel/private:rules.bzl", "launcher", "unavailable")

cc_library(name = "stax/nothing")
)";

constexpr std::string_view kLoadNames = R"(load("@{}//:{}", "TARGETS")
load("//.runtime:cc.bzl", "offer_targets")
)";

// A label in the package's repository, or the reason why there is none.
struct Offer {
  std::string label;
  std::string refusal;
  bool is_tool = false;
};

std::map<std::string, Offer> libraries_of(const PackagePlan& package) {
  const Offer by_default{.label = fmt::format(":{}", kDefaultTarget)};
  std::map<std::string, Offer> offers;
  if (const auto& targets = package.description().targets) {
    for (const auto& [name, target] : *targets) {
      offers[name] = target.exported
                         ? Offer{.label = ':' + name}
                         : Offer{.refusal = fmt::format("{} is not exported: only the other targets of {} may use it",
                                                        name, package.name)};
    }
    if (!package.bazel().default_target.empty()) offers[package.name] = by_default;
    offers.emplace(package.name, Offer{.label = ':' + package.name});
    return offers;
  }
  for (const std::string& listed : package.bazel().targets) {
    const std::size_t colon = listed.find(':');
    offers[listed.substr(colon + 1)] = {.label = colon == std::string::npos ? ':' + listed : listed};
  }
  offers.emplace(package.published_name, by_default);
  offers.emplace(package.name, offers.at(package.published_name));
  if (!package.bazel().default_target.empty()) offers[package.name] = by_default;
  return offers;
}

// As far as its metadata tells.
std::map<std::string, Offer> offers_of(const PackagePlan& package) {
  std::map<std::string, Offer> offers = libraries_of(package);
  if (!package.linked) {
    for (auto& [name, offer] : offers) offer = {.refusal = package.sealed_notice()};
  }
  offers["files"] = {.label = ":stax/files"};
  if (!package.description().tools) return offers;
  for (const auto& [name, path] : *package.description().tools)
    offers[name] = {.label = ":stax/tool/" + name, .is_tool = true};
  if (package.has_tool(package.published_name) && !package.description().targets && !package.has_tool(package.name)) {
    offers[package.name] = offers.at(package.published_name);
  }
  return offers;
}

class FolderWriter {
 public:
  FolderWriter(std::vector<const PackagePlan*> builds, Strings reasons, const std::vector<HubCase>& cases,
               const BazelPlatforms& platforms, const BazelRepositories& repositories)
      : builds_(std::move(builds)),
        reasons_(std::move(reasons)),
        cases_(cases),
        platforms_(platforms),
        repositories_(repositories) {}

  HubFolder run() && {
    if (const std::size_t host = platforms_.case_of(Platform::host()); builds_[host] != nullptr) take_plan(host);
    for (std::size_t i = 0; i < builds_.size(); ++i) {
      if (builds_[i] != nullptr) take_plan(i);
    }
    folder_.has_one_build = folder_.plans.size() == 1 && std::ranges::count(builds_, nullptr) == 0;
    // Loading the names fetches the package, which must wait for the choice of a platform if there is one.
    const bool loads_names =
        folder_.has_one_build && builds_.front()->linked && !builds_.front()->description().targets;
    const std::string only = loads_names ? folder_.plans.begin()->first : "";
    folder_.build_file = fmt::format(kAliasesHead, loads_names ? fmt::format(kLoadNames, only, kTargetsFile) : "");
    for (auto& [repository, plan] : folder_.plans) merge_links(repository, plan);

    std::vector<std::map<std::string, Offer>> offers(builds_.size());
    std::set<std::string> names;
    for (std::size_t i = 0; i < builds_.size(); ++i) {
      if (builds_[i] != nullptr) offers[i] = offers_of(*builds_[i]);
      for (const auto& [name, offer] : offers[i]) names.insert(name);
    }
    for (const std::string& name : names) {
      Strings actual;
      for (std::size_t i = 0; i < builds_.size(); ++i) actual.push_back(label_in_case(i, offers[i], name));
      folder_.build_file += platforms_.alias(name, actual);
    }
    if (loads_names) folder_.build_file += StarlarkCall("offer_targets", only).code("targets", "TARGETS").str();
    return std::move(folder_);
  }

 private:
  // One build has one repository, whichever platforms use it. The first to take it has the say.
  void take_plan(std::size_t i) {
    const PackagePlan& package = *builds_[i];
    const PackagePlan& first = folder_.plans.emplace(repositories_.of(package), package).first->second;
    if (overlay_to_json(first.overlay) == overlay_to_json(package.overlay)) return;
    reasons_[i] = fmt::format("Bazel cannot adapt {} in different ways for different platforms\n  declared at {}",
                              package.key, package.declared_at);
    builds_[i] = nullptr;
  }

  void merge_links(const std::string& repository, PackagePlan& merged) {
    merged.default_links =
        links_in_any_case(repository, [](const PackagePlan& package) { return package.default_links; });
    for (auto& [target, links] : merged.links) {
      links =
          links_in_any_case(repository, [name = target](const PackagePlan& package) { return package.links.at(name); });
    }
  }

  // A link that holds only on some platforms goes through an alias here, which leads to nothing on the others.
  template <typename LinksOf>
  std::vector<Link> links_in_any_case(const std::string& repository, const LinksOf& links_of) {
    const auto is_user = [&](const PackagePlan* build) {
      return build != nullptr && repositories_.of(*build) == repository;
    };
    std::vector<Link> all;
    for (const PackagePlan* build : builds_) {
      for (const Link& link : is_user(build) ? links_of(*build) : std::vector<Link>()) {
        if (std::ranges::find(all, link) == all.end()) all.push_back(link);
      }
    }
    for (Link& link : all) {
      const std::string label = fmt::format("//{}:{}", link.package, link.target);
      Strings actual;
      for (const PackagePlan* build : builds_) {
        const bool lacks_it = is_user(build) && std::ranges::count(links_of(*build), link) == 0;
        actual.push_back(lacks_it ? ":stax/nothing" : label);
      }
      if (std::ranges::count(actual, label) == std::ssize(actual)) continue;
      const std::string name =
          fmt::format("stax/where-used/{:.8}/{}", Digest::of(join(actual, " ")).hex(), link.target);
      if (declared_.insert(name).second) folder_.build_file += platforms_.alias(name, actual);
      link.package = folder_.plans.at(repository).name;
      link.target = name;
    }
    return all;
  }

  std::string label_in_case(std::size_t i, const std::map<std::string, Offer>& offers, const std::string& name) {
    if (builds_[i] == nullptr) return refusal(reasons_[i]);
    const auto found = offers.find(name);
    if (found == offers.end())
      return refusal(fmt::format("this platform's build of {} has no {}", builds_[i]->key, name));
    if (found->second.label.empty()) return refusal(found->second.refusal);
    std::string label = fmt::format("@{}//{}", repositories_.of(*builds_[i]), found->second.label);
    const auto launcher = found->second.is_tool ? launcher_rule(*builds_[i], cases_[i].packages, label) : std::nullopt;
    if (!launcher) return label;
    if (declared_.insert(launcher->name).second) folder_.build_file += launcher->code;
    return ':' + launcher->name;
  }

  std::string refusal(const std::string& reason) {
    const std::string name = fmt::format("stax/unavailable/{:.8}", Digest::of(reason).hex());
    if (declared_.insert(name).second) {
      folder_.build_file += StarlarkCall("unavailable", name).text("reason", reason).list("tags", {"manual"}).str();
    }
    return ':' + name;
  }

  std::vector<const PackagePlan*> builds_;
  Strings reasons_;
  const std::vector<HubCase>& cases_;
  const BazelPlatforms& platforms_;
  const BazelRepositories& repositories_;
  HubFolder folder_;
  std::set<std::string> declared_;
};

}  // namespace

HubFolder hub_folder(const std::vector<const PackagePlan*>& builds, Strings reasons, const std::vector<HubCase>& cases,
                     const BazelPlatforms& platforms, const BazelRepositories& repositories) {
  return FolderWriter(builds, std::move(reasons), cases, platforms, repositories).run();
}

}  // namespace stax

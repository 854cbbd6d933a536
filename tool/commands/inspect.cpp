#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/json.h"
#include "base/text.h"
#include "commands.h"
#include "format/package_metadata.h"
#include "model/layers.h"
#include "model/unknown_package.h"
#include "progress_display.h"
#include "project/resolution.h"
#include "resolve/requirement.h"
#include "resolve/version_catalog.h"
#include "table.h"

namespace stax::tool {
namespace {

struct Subject {
  std::string reference;
  Package package;
};

Subject from_registry(Reference reference, Project& project) {
  if (reference.has_range()) {
    const auto versions = versions_among(project.source().tags(reference));
    const Range range = Range::parse(reference.selector);
    const TaggedVersion* best =
        best_version(versions, Policy::Select::highest, [&](const Version& v) { return range.fits(v); });
    if (best == nullptr) throw Error(ErrorKind::unresolvable, "no version fits " + reference.str(), "widen the range");
    reference.selector = best->tag;
  }
  return {reference.str(), project.source().fetch(reference)};
}

// A bare word is first a name in this project. It is sent to no registry but the project's own.
Subject find_subject(const std::string& text, Project& project) {
  if (is_path(text)) return {text, project.source().local(fs::absolute(typed_path(text)))};
  if (text.find_first_of("/:@") == std::string::npos) {
    const Graph graph = project.manifest().file.empty() ? Graph{} : resolve_project(project, {}).graph;
    const auto node = std::ranges::find(graph.nodes, text, &Node::name);
    if (node != graph.nodes.end()) return {node->key, *node->package};
    if (project.manifest().registry.empty()) throw unknown_package(text, graph);
  }
  return from_registry(Reference::parse(text, project.manifest().registry), project);
}

Strings dependency_keys(const Manifest& manifest) {
  Strings keys;
  for (const Entry& entry : manifest.entries) keys.push_back(lock_key(entry.source));
  return keys;
}

template <typename Map>
std::string keys_of(const std::optional<Map>& map) {
  Strings keys;
  for (const auto& [key, value] : map.value_or(Map{})) keys.push_back(key);
  return join(keys, ", ");
}

Json to_json(const Subject& subject) {
  const Package& package = subject.package;
  Json result{{"ref", subject.reference}, {"digest", package.digest ? Json(package.digest->str()) : Json()}};
  if (!package.commit.empty()) result["commit"] = package.commit;
  for (const Variant& variant : package.variants) {
    result["builds"].push_back({{"platform", variant.platform.str()},
                                {"digest", variant.digest ? Json(variant.digest->str()) : Json()},
                                {"size", download_size(variant.layers)},
                                {"config", config_to_json(variant.manifest)},
                                {"dependencies", dependency_keys(variant.manifest)}});
  }
  return result;
}

std::string to_text(const Subject& subject) {
  const Package& package = subject.package;
  std::vector<Strings> rows{{"reference", subject.reference},
                            {"digest", package.digest ? package.digest->str() : ""},
                            {"commit", package.commit}};
  for (const Variant& variant : package.variants) {
    const Manifest& manifest = variant.manifest;
    rows.insert(rows.end(), {{"platform", variant.platform.str()},
                             {"  name", manifest.name},
                             {"  version", manifest.version},
                             {"  description", manifest.summary},
                             {"  license", manifest.license},
                             {"  source", manifest.source_url},
                             {"  download", variant.layers.empty() ? "" : size_text(download_size(variant.layers))},
                             {"  targets", keys_of(manifest.description.targets)},
                             {"  tools", keys_of(manifest.description.tools)}});
    for (const std::string& key : dependency_keys(manifest)) rows.push_back({"  needs", key});
  }
  std::erase_if(rows, [](const Strings& row) { return row.back().empty(); });
  return table_text(rows);
}

}  // namespace

void declare_inspect(CommandSpec& stax) {
  const auto text = std::make_shared<std::string>();
  stax.command("inspect", "Show a package's metadata without downloading its files",
               "stax inspect ghcr.io/acme/fmt:10.2.1")
      .option("REF", "", *text, "A reference, a folder, or a name in this project")
      .required("REF")
      .uses_registry()
      .reports()
      .runs([text](Invocation& invocation) {
        const auto manifest = nearest_manifest(".");
        Project project =
            manifest ? Project(invocation.context, *manifest) : Project(invocation.context, nearest_package("."));
        const Subject subject = find_subject(*text, project);
        invocation.terminal.print_verbatim(invocation.json ? pretty_json(to_json(subject))
                                                           : printable(to_text(subject)));
        return 0;
      });
}

}  // namespace stax::tool

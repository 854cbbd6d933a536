#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <set>

#include "base/json.h"
#include "base/text.h"
#include "commands.h"
#include "format/entry_reader.h"
#include "project/needs_graph.h"
#include "tree_view.h"

namespace stax::tool {
namespace {

struct TreeArguments {
  BuildRequest request{.groups = {.all = true}, .dry_run = true};
  std::size_t depth = SIZE_MAX;
  std::string format = "text";
};

struct Vertex {
  const PackagePlan* package = nullptr;  // null for the root
  std::vector<Dependency> dependencies;
  std::size_t depth = 0;
};

// The root, and then each package within `max_depth` of it, once.
struct Picture {
  std::vector<Vertex> vertices;
  std::map<std::string, std::size_t> positions;

  Picture(const Build& build, std::size_t max_depth) {
    std::map<std::string, const PackagePlan*> packages;
    for (const PackagePlan& package : build.packages) packages.emplace(package.name, &package);
    vertices.push_back({.dependencies = dependencies_of(build.resolution.graph, build.selection.roots)});
    for (std::size_t i = 0; i < vertices.size(); ++i) {
      if (vertices[i].depth == max_depth) vertices[i].dependencies.clear();
      for (const Dependency& dependency : std::vector(vertices[i].dependencies)) {
        if (!positions.emplace(dependency.name, vertices.size()).second) continue;
        const PackagePlan* package = packages.at(dependency.name);
        vertices.push_back({package, package->dependencies, vertices[i].depth + 1});
      }
    }
  }
};

// A version is a package's own text, so only what both formats take literally is kept.
std::string label_of(const Vertex& vertex, const std::string& root) {
  if (vertex.package == nullptr) return to_valid_name(root);
  return vertex.package->name + (vertex.package->version.empty() ? "" : ' ' + to_valid_name(vertex.package->version));
}

std::string drawing(const Picture& picture, const std::string& root, bool dot) {
  std::string text = dot ? "digraph packages {\n" : "flowchart TD\n";
  for (std::size_t i = 0; i < picture.vertices.size(); ++i) {
    text += fmt::format("  n{}{}\"{}\"]\n", i, dot ? " [label=" : "[", label_of(picture.vertices[i], root));
    for (const Dependency& dependency : picture.vertices[i].dependencies) {
      text += fmt::format("  n{} {} n{}\n", i, dot ? "->" : "-->", picture.positions.at(dependency.name));
    }
  }
  return dot ? text + "}\n" : text;
}

Json to_json(const Picture& picture, const std::string& root) {
  Json result{{"name", root}, {"packages", Json::array()}};
  for (const Vertex& vertex : picture.vertices) {
    Json edges = Json::array();
    for (const Dependency& edge : vertex.dependencies) {
      edges.push_back({{"name", edge.name}, {"visibility", visibility_name(edge.visibility)}, {"tool", edge.tool}});
      if (!edge.groups.empty()) edges.back()["groups"] = edge.groups;
    }
    if (const PackagePlan* package = vertex.package) {
      result["packages"].push_back(
          {{"name", package->name},
           {"ref", package->key},
           {"overriddenTo", package->overridden_to.empty() ? Json() : Json(package->overridden_to)},
           {"version", package->version},
           {"digest", package->digest.str()},
           {"dependencies", edges}});
    } else {
      result["dependencies"] = edges;
    }
  }
  return result;
}

// An indirect package is then shown only below those that need it.
void add_needs(Build& build, const NeedsByName& needs) {
  std::set<std::string> shown;
  std::set<std::string> needed;
  for (const PackagePlan& package : build.packages) shown.insert(package.name);
  for (PackagePlan& package : build.packages) {
    const auto names = needs.find(package.name);
    for (const std::string& name : names == needs.end() ? Strings{} : names->second) {
      needed.insert(name);
      if (shown.contains(name) && std::ranges::count(package.dependencies, name, &Dependency::name) == 0)
        package.dependencies.push_back({.name = name, .alias = name});
    }
  }
  std::erase_if(build.selection.roots, [&](const Edge* edge) {
    return edge->entry->indirect && needed.contains(build.resolution.graph.nodes[edge->to].name);
  });
}

int run_tree(const TreeArguments& arguments, Invocation& invocation) {
  const Strings formats{"text", "dot", "mermaid"};
  if (std::ranges::count(formats, arguments.format) == 0) throw unknown_name("format", arguments.format, formats);
  Project project(invocation.context, require_manifest("."));
  Build build = prepare_build(project, arguments.request);
  add_needs(build, find_needs(project, build.resolution.graph));
  const std::string root =
      project.manifest().name.empty() ? project.folder().filename().string() : project.manifest().name;
  if (invocation.json) {
    invocation.terminal.print_verbatim(pretty_json(to_json(Picture(build, arguments.depth), root)));
  } else if (arguments.format == "text") {
    invocation.terminal.print(tree_text(project, build, arguments.depth));
  } else {
    invocation.terminal.print(drawing(Picture(build, arguments.depth), root, arguments.format == "dot"));
  }
  return 0;
}

}  // namespace

void declare_tree(CommandSpec& stax) {
  const auto arguments = std::make_shared<TreeArguments>();
  stax.command("tree", "Show the dependency graph", "stax tree --format dot | dot -Tsvg > graph.svg")
      .option(
          "--depth", "N", [=](const std::string& text) { arguments->depth = parse_count(text, "--depth", 0); },
          "Show only this many levels")
      .option("--format", "FORMAT", arguments->format, "text (the default), dot or mermaid")
      .option(
          "--platform", "OS/ARCH",
          [=](const std::string& text) { arguments->request.platforms.target = parse_whole_platform(text); },
          "Show the graph for this platform")
      .uses_registry()
      .reports()
      .runs([arguments](Invocation& invocation) { return run_tree(*arguments, invocation); });
}

}  // namespace stax::tool

#include "audit/sbom.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <nlohmann/json.hpp>
#include <ranges>
#include <set>

#include "audit/upstream.h"
#include "base/json.h"
#include "base/text.h"
#include "model/declarations.h"
#include "net/url.h"
#include "oci/base64.h"

namespace stax {
namespace {

constexpr std::string_view kProjectRef = "project";
constexpr auto kSpecVersions = std::to_array<std::string_view>({"1.5", "1.6"});  // as in SpecVersion

std::string ref_of(const Node& node) { return "package:" + node.name; }

// Judged by its shape alone: identifiers between AND, OR and WITH, in balanced parentheses.
bool is_spdx_expression(std::string_view licence) {
  const std::string spaced = replace_all(replace_all(licence, "(", " ( "), ")", " ) ");
  bool wants_operand = true;
  int depth = 0;
  for (const std::string_view word : split(spaced, ' ')) {
    if (word.empty()) continue;
    if (word == "(" || word == ")") {
      depth += word == "(" ? 1 : -1;
      if (depth < 0 || wants_operand != (word == "(")) return false;
      continue;
    }
    const bool is_operator = word == "AND" || word == "OR" || word == "WITH";
    if (is_operator == wants_operand || !is_word(word, ".-+:")) return false;
    wants_operand = is_operator;
  }
  return !wants_operand && depth == 0;
}

// The format takes one expression, or any number of names.
Json licences_json(const std::set<std::string>& licences) {
  Json list = Json::array();
  for (const std::string& licence : licences) {
    const bool alone = licences.size() == 1 && is_spdx_expression(licence);
    list.push_back(alone ? Json{{"expression", licence}} : Json{{"license", {{"name", licence}}}});
  }
  return list;
}

Json repository_link(std::string_view address) {
  std::string url;
  for (const char c : public_url(address)) {
    const std::string_view character(&c, 1);
    url += is_word(character, "-._~:/?#@!$&'()*+,;=%[]") ? std::string(character) : percent_encode(character);
  }
  return {{"type", "vcs"}, {"url", url}};
}

// What the manifests of a package's builds say of it.
Json describe(const std::vector<const Manifest*>& manifests) {
  Json component = Json::object();
  std::set<std::string> licences;
  std::set<std::string> sources;
  for (const Manifest* manifest : manifests) {
    if (!manifest->summary.empty()) component.emplace("description", manifest->summary);
    if (!manifest->license.empty()) licences.insert(manifest->license);
    if (!manifest->source_url.empty()) sources.insert(manifest->source_url);
  }
  if (!licences.empty()) component["licenses"] = licences_json(licences);
  for (const std::string& source : sources) component["externalReferences"].push_back(repository_link(source));
  return component;
}

Json hashes_json(const std::string& hex) {
  constexpr std::size_t kSha1Digits = 40;
  return Json::array({{{"alg", hex.size() == kSha1Digits ? "SHA-1" : "SHA-256"}, {"content", hex}}});
}

std::string oci_purl(const Repository& repository, const Node& node) {
  return fmt::format("pkg:oci/{}@{}?repository_url={}{}", repository.last_segment(), percent_encode(node.digest.str()),
                     percent_encode(repository.str()), node.tag.empty() ? "" : "&tag=" + percent_encode(node.tag));
}

std::string git_purl(const GitSource& git, const Node& node) {
  const std::string subpath = replace_all(percent_encode(git.subfolder), "%2F", "/");
  return fmt::format("pkg:generic/{}@{}?vcs_url={}{}", percent_encode(node.name), git.commit,
                     percent_encode(fmt::format("git+{}@{}", public_url(git.url), git.commit)),
                     subpath.empty() ? "" : '#' + subpath);
}

std::string archive_purl(const ArchiveSource& archive, const Node& node) {
  return fmt::format("pkg:generic/{}{}?checksum={}&download_url={}", percent_encode(node.name),
                     node.version().empty() ? "" : '@' + percent_encode(node.version()),
                     percent_encode(node.digest.str()), percent_encode(archive.url));
}

// An entry may leave out the version and all after it.
std::string whole_cpe(const std::string& cpe, const Node& node) {
  constexpr std::ptrdiff_t kColonsUpToProduct = 4;
  constexpr std::ptrdiff_t kColons = 12;
  std::string whole = cpe;
  const std::string version = plain_version(node.version());
  if (std::ranges::count(cpe, ':') == kColonsUpToProduct && is_word(version, ".-")) whole += ':' + version;
  while (std::ranges::count(whole, ':') < kColons) whole += ":*";
  return whole;
}

// A build takes the patches of the nearest entry that has any. If some platform lacks that entry, the next one counts.
std::vector<const Patch*> patches_in_any_build(const Graph& graph, const std::vector<Declaration>& declarations) {
  std::vector<const Patch*> patches;
  for (const auto& [by, edge] : declarations) {
    if (edge->entry == nullptr || edge->entry->overlay.patches.empty()) continue;
    for (const Patch& patch : edge->entry->overlay.patches) {
      const auto is_it = [&](const Patch* known) { return known->content == patch.content; };
      if (std::ranges::none_of(patches, is_it)) patches.push_back(&patch);
    }
    const bool declarer_is_everywhere = !by || (graph.nodes[*by].condition == PlatformCondition::everywhere() &&
                                                graph.nodes[*by].package->variants.size() == 1);
    if (declarer_is_everywhere && edge->entry->platforms.empty() && edge->entry->excluded_platforms.empty()) break;
  }
  return patches;
}

// The component's hash and purl are those of what was fetched, so only this tells that other code is built.
void add_pedigree(const std::vector<const Patch*>& patches, Json& component) {
  Strings names;
  for (const Patch* patch : patches) {
    Json text = {{"contentType", "text/x-diff"}, {"content", patch->content}};
    if (!is_utf8(patch->content)) text.update({{"encoding", "base64"}, {"content", encode_base64(patch->content)}});
    component["pedigree"]["patches"].push_back({{"type", "unofficial"}, {"diff", {{"text", text}}}});
    names.push_back(printable(patch->name));
  }
  // The format has no field for a patch's name.
  if (!names.empty()) component["pedigree"]["notes"] = "Patched with " + join(names, ", ");
}

// The entry nearest to the root has the say.
void add_entry_keys(const Node& node, const std::vector<Declaration>& declarations, Json& component) {
  for (const Declaration& declaration : declarations | std::views::reverse) {
    if (declaration.edge->entry == nullptr) continue;  // a submodule
    const Overlay& keys = declaration.edge->entry->overlay;
    if (!keys.license.empty()) component["licenses"] = licences_json({keys.license});
    if (!keys.cpe.empty()) component["cpe"] = whole_cpe(keys.cpe, node);
  }
}

Json component_of(const Node& node) {
  std::vector<const Manifest*> manifests;
  manifests.reserve(node.package->variants.size());
  for (const Variant& variant : node.package->variants) manifests.push_back(&variant.manifest);
  Json component = describe(manifests);
  component.update({{"type", "library"}, {"bom-ref", ref_of(node)}, {"name", node.name}});
  if (!node.version().empty()) component["version"] = node.version();
  match(
      node.source,
      [&](const Reference& reference) {
        component.update({{"purl", oci_purl(reference.repository, node)}, {"hashes", hashes_json(node.digest.hex())}});
      },
      [&](const ProvidedSource& provided) {
        component["properties"] = {
            {{"name", "stax:provided"}, {"value", provided.range.empty() ? "*" : provided.range}}};
      },
      [](const LocalPath&) {},  // nobody else can get it
      [&](const ArchiveSource& archive) {
        component.update({{"purl", archive_purl(archive, node)}, {"hashes", hashes_json(node.digest.hex())}});
      },
      [&](const GitSource& git) {
        component.update({{"purl", git_purl(git, node)}, {"hashes", hashes_json(git.commit)}});
      });
  return component;
}

Json component_of(const Manifest& project) {
  Json component = describe({&project});
  // Not the folder's name, which differs between checkouts.
  const std::string name = project.name.empty() ? std::string(kProjectRef) : project.name;
  component.update({{"type", "application"}, {"bom-ref", kProjectRef}, {"name", name}});
  if (!project.version.empty()) component["version"] = project.version;
  return component;
}

Json dependencies_of(std::string_view ref, const std::vector<Edge>& edges, const Graph& graph) {
  std::set<std::string> refs;
  for (const Edge& edge : edges) refs.insert(ref_of(graph.nodes[edge.to]));
  return {{"ref", ref}, {"dependsOn", refs}};
}

}  // namespace

SpecVersion parse_spec_version(std::string_view text) {
  const auto* const found = std::ranges::find(kSpecVersions, text);
  if (found != kSpecVersions.end()) return static_cast<SpecVersion>(found - kSpecVersions.begin());
  throw Error(ErrorKind::invalid_input, fmt::format("stax does not write version '{}' of CycloneDX", text),
              "choose " + join(Strings(kSpecVersions.begin(), kSpecVersions.end()), " or "));
}

std::string cyclonedx(const Manifest& project, const Graph& declared, const Graph& shown, const SbomOptions& options) {
  Json components = Json::array();
  Json dependencies = Json::array({dependencies_of(kProjectRef, shown.roots, shown)});
  const Declarations declarations(declared);
  const Declarations users(shown);
  for (NodeId id = 0; id < shown.nodes.size(); ++id) {
    const Node& node = shown.nodes[id];
    if (users.of(id).empty()) continue;  // It is in a group that was not asked for.
    components.push_back(component_of(node));
    const std::vector<Declaration>& entries = declarations.of(id).empty() ? users.of(id) : declarations.of(id);
    add_entry_keys(node, entries, components.back());
    // The machine's library may have taken the place of one that has patches.
    if (options.spec_version >= SpecVersion::v1_6 && !is_provided(node.source))
      add_pedigree(patches_in_any_build(declared, entries), components.back());
    dependencies.push_back(dependencies_of(ref_of(node), node.edges, shown));
  }
  const Json tool = {{"type", "application"}, {"name", "stax"}};
  Json metadata = {{"component", component_of(project)}, {"tools", {{"components", Json::array({tool})}}}};
  if (options.timestamp) metadata["timestamp"] = options.timestamp->rfc3339();
  return pretty_json({{"bomFormat", "CycloneDX"},
                      {"specVersion", kSpecVersions.at(static_cast<std::size_t>(options.spec_version))},
                      {"version", 1},
                      {"metadata", metadata},
                      {"components", components},
                      {"dependencies", dependencies}});
}

}  // namespace stax

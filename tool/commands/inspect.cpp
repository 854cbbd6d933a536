#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/json.h"
#include "base/text.h"
#include "commands.h"
#include "edit/lone_entry.h"
#include "edit/reachable_catalog.h"
#include "format/package_metadata.h"
#include "model/layers.h"
#include "model/unknown_package.h"
#include "project/catalogs.h"
#include "project/inspection.h"
#include "project/newest_tag.h"
#include "project/resolution.h"
#include "project/signatures.h"
#include "resolve/requirement.h"
#include "table.h"

namespace stax::tool {
namespace {

struct Subject {
  std::string reference;
  Package package;
  std::optional<Inspection> contents;
  std::vector<Signer> signers;
};

struct InspectArguments {
  std::string text;
  bool metadata_only = false;
};

// With a current lock, a package of the project costs no request.
std::vector<Signer> stored_signers(const Node& node, Project& project) {
  const Reference* reference = std::get_if<Reference>(&node.source);
  if (reference == nullptr) return {};
  return signers_among(project.verifier().read_stored({reference->repository, node.digest}), reference->repository,
                       project);
}

// The metadata is worth showing also when the files cannot be had.
std::optional<Inspection> contents_of(const InspectArguments& arguments, Project& project, const auto&... which) {
  try {
    if (!arguments.metadata_only) return inspect_package(project, which...);
  } catch (const Error& error) {
    project.context().reporter.warning(fmt::format("its files were not read: {}", error.what()));
  }
  return std::nullopt;
}

Subject fetch_subject(Entry entry, const InspectArguments& arguments, Project& project) {
  entry.source = with_newest_tag(entry.source, project);
  const Package& package = project.source().fetch(entry.source);
  Subject subject{lock_key(entry.source), package};
  if (const auto* reference = std::get_if<Reference>(&entry.source)) {
    const FoundSignatures found = project.verifier().find_all({reference->repository, package.digest.value()});
    subject.reference = reference->str();
    subject.signers = signers_among(found, reference->repository, project);
  }
  set_pin(entry.source, package.pin());
  subject.contents = contents_of(arguments, project, entry, package);
  return subject;
}

// As for `stax add`, a bare name means no row where it may be a private one.
std::optional<Entry> entry_of_bare_row(const std::string& text, Project& project) {
  const auto request = RowRequest::parse(text);
  if (!request || has_own_place_for_names(project)) return std::nullopt;
  const auto catalog = open_catalog_if_reachable(project, "no row was used");
  if (!catalog || catalog->find(request->name) == nullptr) return std::nullopt;
  return lone_entry(*request, *catalog, project);
}

Entry entry_meant_by(const std::string& text, Project& project) {
  if (const auto request = prefixed_request(text)) return lone_entry(*request, open_catalog(project), project);
  if (const PastedSource pasted = PastedSource::parse(text); pasted.kind != PastedSource::Kind::reference) {
    Entry entry = lone_entry(pasted, project);
    if (!std::holds_alternative<Reference>(entry.source)) return entry;
  }
  // Unlike for `stax add`, a reference without a tag means `latest`.
  return {.source = Reference::parse(text, project.registry_prefix())};
}

// A bare word is first a name in this project. It is sent to no registry but the project's own.
Subject find_subject(const InspectArguments& arguments, Project& project) {
  const std::string& text = arguments.text;
  if (is_path(text)) {
    const Package& package = project.source().local(fs::absolute(typed_path(text)));
    return {text, package, contents_of(arguments, project, Entry{.source = LocalPath{typed_path(text)}}, package)};
  }
  const bool is_bare = text.find_first_of("/:@") == std::string::npos;
  const Graph graph = is_bare && !project.manifest().file.empty() ? resolve_project(project, {}).graph : Graph{};
  if (const auto node = std::ranges::find(graph.nodes, text, &Node::name); node != graph.nodes.end())
    return {node->key, *node->package, contents_of(arguments, project, graph, text), stored_signers(*node, project)};
  if (const auto entry = entry_of_bare_row(text, project)) return fetch_subject(*entry, arguments, project);
  if (is_bare && project.registry_prefix().empty()) throw unknown_package(text, graph);
  return fetch_subject(entry_meant_by(text, project), arguments, project);
}

Json to_json(const Inspection& contents) {
  Json options = Json::array();
  for (const CMakeOption& option : contents.options) {
    options.push_back({{"name", option.name},
                       {"default", option.default_value.empty() ? Json() : Json(option.default_value)},
                       {"extra", !option.extra_off.empty()}});
  }
  Json lookups = Json::array();
  const auto or_null = [](const std::string& text) { return text.empty() ? Json() : Json(text); };
  for (const BuildLookup& lookup : contents.lookups) {
    lookups.push_back({{"name", lookup.name},
                       {"required", lookup.required},
                       {"version", or_null(lookup.version)},
                       {"alternatives", lookup.alternatives},
                       {"option", or_null(printable(lookup.option))}});
  }
  Strings downloads;
  std::ranges::transform(contents.downloads, std::back_inserter(downloads), printable);
  return {{"kind", contents.kind},
          {"buildFiles", contents.build_files},
          {"names", contents.names},
          {"targets", contents.targets},
          {"programs", contents.programs},
          {"default", contents.default_targets},
          {"looksFor", contents.looks_for},
          {"lookups", lookups},
          {"needs", contents.needs},
          {"options", options},
          {"downloads", downloads},
          {"problem", contents.problem.empty() ? Json() : Json(printable(contents.problem))}};
}

// A long list goes on in further rows.
void add_list(const std::string& heading, const Strings& items, std::vector<Strings>& rows) {
  constexpr std::size_t kWidth = 84;
  for (std::size_t i = 0; i < items.size(); ++i) {
    if (i == 0 || rows.back().back().size() + items[i].size() > kWidth) {
      rows.push_back({i == 0 ? heading : "", items[i]});
    } else {
      rows.back().back() += ' ' + items[i];
    }
  }
}

void add_lookups(const std::vector<BuildLookup>& lookups, std::vector<Strings>& rows) {
  std::string last_heading;
  for (const BuildLookup& lookup : lookups) {
    std::string text = lookup.version.empty() ? lookup.name : fmt::format("{} {}", lookup.name, lookup.version);
    if (!lookup.alternatives.empty()) text += fmt::format(", or {}", join(lookup.alternatives, ", or "));
    if (!lookup.option.empty()) text += fmt::format(" (with {})", lookup.option);
    const std::string heading = lookup.required ? "  requires" : "  can use";
    rows.push_back({std::exchange(last_heading, heading) == heading ? "" : heading, text});
  }
}

void add_rows(const Inspection& contents, std::vector<Strings>& rows) {
  Strings options;
  Strings extras;
  for (const auto& [name, default_value, extra_off] : contents.options) {
    const std::string& value = extra_off.empty() ? default_value : extra_off;
    (extra_off.empty() ? options : extras).push_back(value.empty() ? name : fmt::format("{}={}", name, value));
  }
  rows.push_back({"contents", contents.kind});
  add_list("  build files", contents.build_files, rows);
  add_list("  answers to", contents.names, rows);
  add_list("  libraries", contents.targets, rows);
  add_list("  programs", contents.programs, rows);
  add_list("  default", contents.default_targets, rows);
  add_lookups(contents.lookups, rows);
  add_list("  needs", contents.needs, rows);
  add_list("  options", options, rows);
  add_list("  extras off", extras, rows);
  add_list("  downloads", contents.downloads, rows);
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
  result["signers"] = Json::array();
  for (const auto& [key, hint] : subject.signers)
    result["signers"].push_back(
        {{"key", key.empty() ? Json() : Json(key)}, {"hint", hint.empty() ? Json() : Json(hint)}});
  if (subject.contents) result["contents"] = to_json(*subject.contents);
  return result;
}

std::string to_text(const Subject& subject) {
  const Package& package = subject.package;
  std::vector<Strings> rows{{"reference", subject.reference},
                            {"digest", package.digest ? package.digest->str() : ""},
                            {"commit", package.commit}};
  for (const auto& [key, hint] : subject.signers) {
    const std::string stranger = hint.empty() ? "an unknown key" : fmt::format("an unknown key ({:.44})", hint);
    rows.push_back({"signed by", key.empty() ? stranger : key});
  }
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
  if (subject.contents) add_rows(*subject.contents, rows);
  std::erase_if(rows, [](const Strings& row) { return row.back().empty(); });
  const bool has_problem = subject.contents && !subject.contents->problem.empty();
  return table_text(rows) + (has_problem ? subject.contents->problem + '\n' : "");
}

}  // namespace

void declare_inspect(CommandSpec& stax) {
  const auto arguments = std::make_shared<InspectArguments>();
  stax.command("inspect", "Show a package's metadata, and what stax concludes from its files",
               "stax inspect ghcr.io/acme/fmt:10.2.1")
      .option("REF", "", arguments->text, "A name in this project, or anything that `stax add` takes")
      .required("REF")
      .flag("--metadata-only", arguments->metadata_only, "Do not download or read its files")
      .uses_registry()
      .reports()
      .runs([arguments](Invocation& invocation) {
        const auto manifest = nearest_manifest(".");
        Project project =
            manifest ? Project(invocation.context, *manifest) : Project(invocation.context, nearest_package("."));
        const Subject subject = find_subject(*arguments, project);
        invocation.terminal.print_verbatim(invocation.json ? pretty_json(to_json(subject))
                                                           : printable(to_text(subject)));
        return 0;
      });
}

}  // namespace stax::tool

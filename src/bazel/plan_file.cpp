#include "bazel/plan_file.h"

#include <nlohmann/json.hpp>

#include "base/json.h"
#include "format/entry_reader.h"
#include "format/package_metadata.h"
#include "oci/descriptor_json.h"

namespace stax {
namespace {

constexpr const char* kWhat = "the plan of a Bazel repository";

Json write_links(const std::vector<Link>& links) {
  Json list = Json::array();
  for (const Link& link : links) {
    list.push_back({{"package", link.package},
                    {"target", link.target},
                    {"self", link.visibility.self},
                    {"consumers", link.visibility.consumers}});
  }
  return list;
}

std::vector<Link> read_links(const Json& list) {
  std::vector<Link> links;
  for (const Json& link : list) {
    links.push_back({.package = link.at("package"),
                     .target = link.at("target"),
                     .visibility = {.self = link.at("self"), .consumers = link.at("consumers")}});
  }
  return links;
}

Json write_content(const Content& content) {
  Json layers = Json::array();
  for (const Descriptor& layer : content.layers) layers.push_back(write_descriptor(layer));
  return {{"manifest", content.manifest.str()}, {"layers", layers}, {"extract", content.extract}};
}

Content read_content(const Json& object) {
  Content content{.manifest = Digest::parse(object.at("manifest").get<std::string>()), .extract = object.at("extract")};
  for (const Json& layer : object.at("layers")) content.layers.push_back(read_descriptor(layer, kWhat));
  return content;
}

PackagePlan read_plan(const Json& object, const fs::path& project) {
  const Value overlay = from_json(object.at("adaptation"), kWhat);
  Fields fields(overlay);
  PackagePlan package{.name = object.at("name"),
                      .published_name = object.at("publishedName"),
                      .key = object.at("key"),
                      .version = object.at("version"),
                      .digest = Digest::parse(object.at("digest").get<std::string>()),
                      .origin = object.at("origin"),
                      .overridden_to = object.value("overriddenTo", ""),
                      .overlay = read_overlay(fields, {}),
                      .default_links = read_links(object.at("defaultLinks")),
                      .linked = object.at("linked")};
  for (const auto& [target, links] : object.at("links").items()) package.links[target] = read_links(links);
  package.platform =
      object.contains("platform") ? Platform::parse(object.at("platform").get<std::string>()) : Platform::host();
  for (const Json& edge : object.at("dependencies")) {
    package.dependencies.push_back({.name = edge.at("name"),
                                    .alias = edge.at("alias"),
                                    .visibility = {.self = edge.at("self"), .consumers = edge.at("consumers")},
                                    .tool = edge.at("tool")});
  }
  if (object.contains("content")) {
    package.files = RegistryContent{Repository::parse(object.at("repository").get<std::string>()),
                                    read_content(object.at("content"))};
  } else if (object.contains("url")) {
    package.files = ArchiveSource{.url = object.at("url"), .digest = package.digest};
  } else if (object.contains("provided")) {
    const Json& provided = object.at("provided");
    package.files =
        ProvidedLibrary{.ranges = provided.at("ranges"), .system = {provided.at("required"), provided.at("optional")}};
  } else if (object.contains("git")) {
    package.files = GitSource{.url = object.at("git"), .rev = object.at("rev"), .commit = object.at("commit")};
  } else {
    package.files = LocalFolder{fs::weakly_canonical(project / object.at("folder").get<std::string>())};
  }
  return package;
}

}  // namespace

Json write_plan(const PackagePlan& package, const fs::path& project) {
  Json object{{"name", package.name},
              {"publishedName", package.published_name},
              {"key", package.key},
              {"version", package.version},
              {"origin", package.origin},
              {"linked", package.linked},
              {"dependencies", Json::array()},
              {"digest", package.digest.str()},
              {"adaptation", overlay_to_json(package.overlay)},
              {"defaultLinks", write_links(package.default_links)},
              {"links", Json::object()}};
  for (const auto& [target, links] : package.links) object["links"][target] = write_links(links);
  object.update(match<Json>(
      package.files,
      [](const RegistryContent& published) {
        return Json{{"repository", published.repository.str()}, {"content", write_content(published.content)}};
      },
      [](const GitSource& git) { return Json{{"git", git.url}, {"rev", git.rev}, {"commit", git.commit}}; },
      [](const ArchiveSource& archive) { return Json{{"url", archive.url}}; },
      [](const ProvidedLibrary& library) {
        return Json{{"provided",
                     {{"ranges", library.ranges},
                      {"required", library.system.required},
                      {"optional", library.system.optional}}}};
      },
      [&](const LocalFolder& folder) {
        return Json{{"folder", folder.path.lexically_relative(project).generic_string()}};
      }));
  if (!package.overridden_to.empty()) object["overriddenTo"] = package.overridden_to;
  if (!package.platform.os.empty()) object["platform"] = package.platform.str();
  for (const auto& [name, alias, visibility, tool, groups] : package.dependencies) {
    object["dependencies"].push_back({{"name", name},
                                      {"alias", alias},
                                      {"self", visibility.self},
                                      {"consumers", visibility.consumers},
                                      {"tool", tool}});
  }
  return object;
}

PackagePlan parse_plan(const Json& object, const fs::path& project) {
  try {
    return read_plan(object, project);
  } catch (const Json::exception&) {
    throw Error(ErrorKind::invalid_input, std::string(kWhat) + " is not one that this stax wrote",
                std::string(kFetchAllAgain));
  }
}

}  // namespace stax

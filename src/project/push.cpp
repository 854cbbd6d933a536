#include "project/push.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "model/version.h"
#include "project/resolution.h"

namespace stax {
namespace {

std::int64_t creation_time(const Environment& environment) {
  constexpr std::int64_t kYear10000 = 253'402'300'800;
  const std::string text = environment.get("SOURCE_DATE_EPOCH").value_or("0");
  std::int64_t seconds = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), seconds);
  if (error != std::errc{} || end != text.data() + text.size() || seconds < 0 || seconds >= kYear10000) {
    throw Error(ErrorKind::invalid_input, fmt::format("SOURCE_DATE_EPOCH is '{}'", text),
                "set it to seconds since 1970");
  }
  return seconds;
}

Tag tag_to_push(const Reference& reference, const Manifest& manifest) {
  if (reference.digest || reference.has_range()) {
    throw Error(ErrorKind::invalid_input, fmt::format("cannot push to {}, which is not a tag", reference.str()),
                "name a tag, such as 1.2.0, and write '_' for '+'");
  }
  if (!reference.selector.empty() || manifest.version.empty()) return *reference.tag();
  std::string tag = manifest.version;
  std::ranges::replace(tag, '+', '_');
  return Tag::parse(tag);
}

// An override is the publisher's own business: what it decided is not recorded.
std::vector<Entry> published_entries(Project& project) {
  std::vector<Entry> entries = project.manifest().entries;
  for (const Entry& entry : entries) {
    if (std::holds_alternative<LocalPath>(entry.source)) {
      throw entry.where.error(fmt::format("{} is a path, which consumers cannot follow", lock_key(entry.source)),
                              "publish it first, and declare its reference");
    }
  }
  if (entries.empty()) return entries;
  const Lock lock = resolve_project(project, {}).graph.lock;
  for (Entry& entry : entries) {
    const auto locked = lock.packages.find(lock_key(entry.source));
    if (locked == lock.packages.end() || !locked->second.overridden_to.empty() || entry.peer) continue;
    entry.recorded = locked->second.digest;
    entry.recorded_commit = locked->second.commit;
  }
  return entries;
}

}  // namespace

Reference push_folder(const Context& context, const PushRequest& request) {
  if (!fs::is_directory(request.folder)) {
    throw Error(ErrorKind::invalid_input, fmt::format("there is no folder {} to push", request.folder.string()));
  }
  if (const auto& platform = request.options.platform; platform && platform->os == "unknown") {
    throw Error(ErrorKind::invalid_input, fmt::format("--platform {} marks what no build may use", platform->str()),
                "leave --platform out to publish for every platform");
  }
  Project project(context, read_local_package(fs::canonical(request.folder)));
  const Reference target = Reference::parse(request.reference, project.manifest().registry);
  Publication publication{.repository = target.repository,
                          .tag = tag_to_push(target, project.manifest()),
                          .folder = project.folder(),
                          .manifest = project.manifest(),
                          .leave_out = {project.store().root()},
                          .created = creation_time(context.environment),
                          .options = request.options};
  if (project.layout()) publication.leave_out.push_back(*project.layout());

  Manifest& manifest = publication.manifest;
  if (manifest.name.empty()) manifest.name = target.repository.last_segment();
  if (manifest.version.empty()) manifest.version = publication.tag.str();
  if (const auto tagged = Version::parse(publication.tag.str()); tagged && tagged != Version::parse(manifest.version)) {
    context.reporter.warning(fmt::format("{} says version {}, but the tag is {}", manifest.file.string(),
                                         manifest.version, publication.tag.str()));
  }
  manifest.entries = published_entries(project);
  const Digest digest = publish(publication, project.registry(), project.store(), context.reporter);
  return {.repository = target.repository, .selector = publication.tag.str(), .digest = digest};
}

}  // namespace stax

#include "project/push.h"

#include <fmt/core.h>

#include <algorithm>
#include <deque>
#include <exception>
#include <map>

#include "base/text.h"
#include "model/lock_entries.h"
#include "model/version.h"
#include "project/resolution.h"
#include "project/signatures.h"
#include "publish/timestamp.h"
#include "resolve/requirement.h"
#include "store/gc_roots.h"

namespace stax {
namespace {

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

Package package_to_push(const PushRequest& request) {
  if (!fs::is_directory(request.folder)) {
    throw Error(ErrorKind::invalid_input, fmt::format("there is no folder {} to push", request.folder.string()));
  }
  if (const auto& platform = request.platform; platform && platform->os == "unknown") {
    throw Error(ErrorKind::invalid_input, fmt::format("--platform {} marks what no build may use", platform->str()),
                "leave --platform out to publish for every platform");
  }
  return read_local_package(fs::canonical(request.folder));
}

void keep_key_out(const SigningKey& key, const fs::path& folder, const FileList& list) {
  for (const std::string& file : list.files) {
    std::error_code ignored;
    if (!fs::equivalent(folder / file, key.file(), ignored)) continue;
    throw Error(ErrorKind::invalid_input,
                fmt::format("the private key {} would be published", (folder / file).string()),
                "move it out of the folder, or name it in .staxignore");
  }
}

FileList list_files(const Project& project, const fs::path& folder, const PushRequest& request) {
  const Context& context = project.context();
  std::vector<fs::path> leave_out{project.store().root()};
  if (project.layout()) leave_out.push_back(*project.layout());
  FileList list = files_to_publish(folder, leave_out, context.environment, context.reporter);
  if (request.key) keep_key_out(*request.key, folder, list);
  context.reporter.status(fmt::format("{}, {}", counted(list.files.size(), "file"), size_text(list.bytes)));
  return list;
}

// A folder that names no registry is published where the project around the working folder has its packages.
Package with_working_registry(Package package, const PushRequest& request) {
  const auto around = nearest_manifest(".");
  const bool has_host =
      !request.reference.empty() && Reference::parse(request.reference, "a.invalid").repository.host() != "a.invalid";
  Manifest& manifest = package.manifest();
  if (has_host || !around || !manifest.registry.empty() || !Workspace::around(package).manifest().registry.empty())
    return package;
  const Package working = root_from(*around);
  const Workspace workspace = Workspace::around(working);
  manifest.registry = working.manifest().registry.empty() ? workspace.manifest().registry : working.manifest().registry;
  if (manifest.layout.empty() && !manifest.registry.empty()) manifest.layout = workspace.manifest().layout;
  return package;
}

// That of a bare push.
std::string own_reference(const Project& project) {
  const Manifest& manifest = project.manifest();
  Strings missing;
  if (manifest.name.empty()) missing.emplace_back("`name`");
  if (manifest.version.empty()) missing.emplace_back("`version`");
  if (project.registry_prefix().empty()) missing.emplace_back("`registry`");
  if (missing.empty()) return manifest.name;
  throw Error(ErrorKind::invalid_input,
              fmt::format("REF is required, since stax.yaml has no {}", join(missing, " and no ")),
              "write what is missing, or name the place, as in `stax push ghcr.io/acme/fmt:1.0.0`");
}

class Publisher {
 public:
  Publisher(Project& project, const PushRequest& request) : project_(project), request_(request) {}

  // Where a member goes, or has gone. `prefix` beats the manifests' `registry`.
  [[nodiscard]] Reference address_of(const Member& member, const std::string& prefix) const {
    const Location where{.file = member.manifest().file};
    const std::string& registry = prefix.empty() ? project_.workspace().registry_of(member) : prefix;
    if (member.manifest().version.empty()) {
      throw where.error(fmt::format("{} has no version, so no published package can depend on it", member.name),
                        "give it a `version`");
    }
    if (registry.empty()) {
      throw where.error(fmt::format("there is no registry to publish {} in", member.name),
                        "set `registry` in the root's stax.yaml, or run `stax push --workspace REGISTRY`");
    }
    try {
      Reference address{.repository = Repository::parse(member.name, registry)};
      address.selector = tag_to_push(address, member.manifest()).str();
      return address;
    } catch (const Error& error) {
      throw error.within("for the member " + member.key);
    }
  }

  // The entries as consumers will see them, but for the digests. `prefix` is for the members among them.
  [[nodiscard]] std::vector<Entry> entries_of(const Manifest& manifest, const std::string& prefix) const {
    std::vector<Entry> entries = without_groups(manifest.entries);
    for (Entry& entry : entries) {
      if (!is_local(entry.source)) continue;
      const Member* member = project_.workspace().member_meant_by(entry.source, manifest.file.parent_path());
      if (member == nullptr) {
        throw entry.where.error(fmt::format("{} is a path, which consumers cannot follow", lock_key(entry.source)),
                                "publish it first, and declare its reference");
      }
      entry.source = address_of(*member, prefix);
    }
    return entries;
  }

  [[nodiscard]] std::optional<Digest> digest_at(const Reference& tag) const {
    if (const auto known = pushed_.find(tag.str()); known != pushed_.end()) return known->second;
    try {
      return project_.registry().origin().manifest(tag).digest;
    } catch (const Error& error) {
      if (error.kind() != ErrorKind::absent) throw;
      return std::nullopt;
    }
  }

  // The manifest with references alone, and with the digests that they resolve to.
  [[nodiscard]] Manifest as_published(Manifest manifest, const std::string& prefix) {
    manifest.entries = without_groups(std::move(manifest.entries));
    std::vector<Entry> entries = entries_of(manifest, prefix);
    if (!entries.empty() && !lock_)
      lock_ = resolve_workspace(project_, {.local_overrides = LocalOverrides::ignored}).graph.lock;
    for (std::size_t i = 0; i < entries.size(); ++i) {
      if (!entries[i].peer && !is_provided(entries[i].source)) record(entries[i], is_local(manifest.entries[i].source));
    }
    manifest.entries = std::move(entries);
    return manifest;
  }

  [[nodiscard]] Publication prepare(const fs::path& folder, Manifest manifest, const Repository& repository,
                                    const Tag& tag) const {
    const Context& context = project_.context();
    if (manifest.name.empty()) manifest.name = repository.last_segment();
    if (manifest.version.empty()) manifest.version = tag.str();
    if (const auto tagged = Version::of_tag(tag.str(), manifest.name);
        tagged && tagged != Version::of_tag(manifest.version, manifest.name)) {
      context.reporter.warning(
          fmt::format("{} says version {}, but the tag is {}", manifest.file.string(), manifest.version, tag.str()));
    }
    return {.repository = repository,
            .tag = tag,
            .folder = folder,
            .manifest = std::move(manifest),
            .platform = request_.platform,
            .files = list_files(project_, folder, request_),
            .created = Timestamp::of_source_date_epoch(context.environment).value_or(Timestamp{}).seconds,
            .options = request_.options};
  }

  Reference push(std::span<const Publication> builds) {
    const Digest digest = publish(builds, project_.registry(), project_.store(), project_.context().reporter);
    Reference pushed{.repository = builds.front().repository, .selector = builds.front().tag.str()};
    pushed_.insert_or_assign(pushed.str(), digest);
    pushed.digest = digest;
    return request_.key ? sign_package(project_, pushed, *request_.key) : pushed;
  }

 private:
  // An override is the publisher's own business: what it decided is not recorded.
  void record(Entry& entry, bool was_a_path) const {
    const std::string key = lock_key(entry.source);
    if (was_a_path || pushed_.contains(key)) {
      entry.recorded = digest_at(std::get<Reference>(entry.source));
      if (entry.recorded) return;
      throw entry.where.error(fmt::format("the member {} is not published yet", key), "run `stax push --workspace`");
    }
    const LockEntry* locked = find_entry(*lock_, key, entry.tool);
    if (locked == nullptr || !locked->overridden_to.empty()) return;
    Pin pin{locked->digest, locked->commit};
    if (is_displaced(entry.source, *locked)) {
      if (has_range(entry.source)) return;
      pin = project_.source().fetch(entry.source).pin();
    }
    entry.recorded = pin.digest;
    entry.recorded_commit = pin.commit;
  }

  // Whether `priority` or a pin of the root gave it something that its own selector does not name.
  static bool is_displaced(const Source& declared, const LockEntry& locked) {
    if (!locked.resolved.empty()) return !admits(declared, locked.resolved);
    const auto pin = locked.pinned_by.empty() ? std::nullopt : source_of_key(locked.pinned_by);
    return pin && tag_of(*pin) != tag_of(declared);
  }

  Project& project_;
  const PushRequest& request_;
  std::optional<Lock> lock_;
  std::map<std::string, Digest> pushed_;  // by "repository:tag"
};

PushedMember push_member(Publisher& publisher, const Member& member, const std::string& prefix) {
  const Reference address = publisher.address_of(member, prefix);
  Manifest manifest = publisher.as_published(member.manifest(), prefix);
  const std::optional<Digest> before = publisher.digest_at(address);
  try {
    const Publication build =
        publisher.prepare(member.package.folder, std::move(manifest), address.repository, Tag::parse(address.selector));
    const Reference pushed = publisher.push({&build, 1});
    return {.name = member.name, .reference = pushed, .changed = pushed.digest != before};
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::unresolvable || !before) throw;
    throw Error(error.kind(),
                fmt::format("the files or dependencies of {} have changed, but its version is still {}\n  {}",
                            member.name, member.manifest().version, error.cause()),
                fmt::format("raise `version` in {}, or move the tag with --force", member.manifest().file.string()));
  }
}

Publication prepare_folder(Project& project, const PushRequest& request) {
  const Manifest& manifest = project.manifest();
  const std::string& registry = project.registry_prefix();
  const Reference target =
      Reference::parse(request.reference.empty() ? own_reference(project) : request.reference, registry);
  const Tag tag = tag_to_push(target, manifest);
  // Without a `registry`, the members that it needs are expected beside it.
  const std::string prefix = registry.empty() ? fs::path(target.repository.str()).parent_path().string() : "";
  Publisher publisher(project, request);
  return publisher.prepare(project.folder(), publisher.as_published(manifest, prefix), target.repository, tag);
}

void check_same_release(const Publication& one, const Publication& other) {
  if (one.platform == other.platform) {
    throw Error(ErrorKind::invalid_input, fmt::format("--platform names {} twice", one.platform.value().str()));
  }
  if (one.repository == other.repository && one.tag == other.tag) return;
  throw Error(ErrorKind::invalid_input,
              fmt::format("{} would go to {}:{}, and {} to {}:{}", one.folder.string(), one.repository.str(),
                          one.tag.str(), other.folder.string(), other.repository.str(), other.tag.str()),
              "name the release as REF, with its host and its tag");
}

}  // namespace

FileList files_of_push(const Context& context, const PushRequest& request) {
  const Project project(context, with_working_registry(package_to_push(request), request));
  return list_files(project, project.folder(), request);
}

Reference push_folders(const Context& context, std::span<const PushRequest> requests) {
  std::deque<Project> projects;
  for (const PushRequest& request : requests)
    projects.emplace_back(context, with_working_registry(package_to_push(request), request));
  const StoreLease lease(projects.front().store());
  std::vector<Publication> builds;
  for (std::size_t i = 0; i < requests.size(); ++i) {
    Publication build = prepare_folder(projects[i], requests[i]);
    for (const Publication& other : builds) check_same_release(other, build);
    builds.push_back(std::move(build));
  }
  return Publisher(projects.front(), requests.front()).push(builds);
}

void push_workspace(const Context& context, const PushRequest& request,
                    const std::function<void(const PushedMember&)>& on_member) {
  Project project(context, package_to_push(request));
  const StoreLease lease(project.store());
  project.workspace().require_declared();
  Publisher publisher(project, request);
  std::vector<const Member*> members;
  for (const Member* member : project.workspace().in_dependency_order()) {
    if (member->manifest().version.empty()) {
      context.reporter.status(fmt::format("{} has no version, and is not published", member->name));
      continue;
    }
    // What the manifests alone can get wrong is refused before the first upload.
    static_cast<void>(publisher.address_of(*member, request.reference));
    static_cast<void>(publisher.entries_of(member->manifest(), request.reference));
    members.push_back(member);
  }
  // A member is reported once it is published, which in a layout is when the batch ends. A failure undoes none.
  std::vector<PushedMember> in_batch;
  std::exception_ptr failure;
  project.registry().batch([&] {
    try {
      for (const Member* member : members) {
        PushedMember pushed = push_member(publisher, *member, request.reference);
        project.layout() ? in_batch.push_back(std::move(pushed)) : on_member(pushed);
      }
    } catch (...) {
      failure = std::current_exception();
    }
  });
  std::ranges::for_each(in_batch, on_member);
  if (failure) std::rethrow_exception(failure);
}

}  // namespace stax

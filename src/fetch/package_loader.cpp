#include "fetch/package_loader.h"

#include <fmt/core.h>

#include "base/inputs.h"
#include "fetch/registry_package.h"
#include "format/manifest_reader.h"

namespace stax {
namespace {

// Of a package whose files are in the store, where they never change.
Manifest read_stored_manifest(const fs::path& files, const std::string& subfolder, const std::string& what) {
  const Inputs store;
  const fs::path top = fs::canonical(files);
  const auto outside = [&](const std::string& part) {
    return Error(ErrorKind::invalid_input, fmt::format("{} is not in {}", part, what),
                 "its authors have to correct its stax.yaml");
  };
  const fs::path folder = top / subfolder;
  if (!store.leads_inside(folder, top) || !fs::is_directory(folder)) throw outside("the folder " + subfolder);
  const auto file = manifest_in(folder);
  if (file && !store.leads_inside(*file, top)) throw outside("the manifest");
  return file ? read_manifest(*file, store, top) : Manifest{};
}

Package read_git_package(const GitSource& source, GitClient& git) {
  const Checkout checkout = git.checkout(source);
  return {
      .digest = digest_of_commit(source.subfolder.empty() ? checkout.commit : checkout.commit + '/' + source.subfolder),
      .commit = checkout.commit,
      .variants = {
          {.manifest = read_stored_manifest(checkout.folder, source.subfolder, "the checkout of " + source.url)}}};
}

Package read_archive_package(const ArchiveSource& source, ArchiveClient& archives, const Store& store) {
  const Digest digest = archives.fetch(source);
  return {.digest = digest,
          .variants = {
              {.manifest = read_stored_manifest(store.folder_of_archive(digest), "", "the archive " + source.url)}}};
}

Package as_dependency(Package package) {
  for (Variant& variant : package.variants)
    variant.manifest.entries = without_groups(std::move(variant.manifest.entries));
  return package;
}

// Two sources that must give the same package have the same one.
std::string identity_of(const Source& source) {
  return match<std::string>(
      source,
      [](const Reference& reference) {
        return reference.digest ? fmt::format("{}@{}", reference.repository.str(), reference.digest->str())
                                : reference.str();
      },
      [](const GitSource& git) { return git.commit.empty() ? git.key() : git.origin() + '@' + git.commit; },
      [](const ArchiveSource& archive) { return archive.key(); },
      [](const ProvidedSource& provided) { return origin_of(provided); },
      [](const LocalPath& local) { return path_key(local.path); });
}

}  // namespace

std::pair<const std::shared_future<Package>&, bool> PackageLoader::package_answer(const Source& source) {
  const auto [place, is_new] = fetched_.try_emplace(identity_of(source));
  if (is_new) {
    place->second = std::async(std::launch::deferred, [this, source] {
      return as_dependency(match<Package>(
          source, [&](const Reference& reference) { return read_registry_package(reference, registry_, store_); },
          [&](const GitSource& git) { return read_git_package(git, git_); },
          [&](const ArchiveSource& archive) { return read_archive_package(archive, archives_, store_); },
          [&](const LocalPath& local) { return read_local_package(local.path, inputs_); },
          [](const ProvidedSource& provided) { return Package{.digest = pin_of(provided).digest, .variants = {{}}}; }));
    });
  }
  return {place->second, is_new};
}

std::pair<const std::shared_future<Strings>&, bool> PackageLoader::tags_answer(const Source& source) {
  const auto [place, is_new] = tags_.try_emplace(origin_of(source));
  if (is_new) {
    place->second = std::async(std::launch::deferred, [this, source] {
      return match<Strings>(
          source,
          [&](const Reference& reference) {
            Strings names;
            for (const Tag& tag : registry_.tags(reference.repository)) names.push_back(tag.str());
            return names;
          },
          [&](const GitSource& git) { return git_.tags(git.url); }, [](const ArchiveSource&) { return Strings{}; },
          [](const LocalPath&) { return Strings{}; }, [](const ProvidedSource&) { return Strings{}; });
    });
  }
  return {place->second, is_new};
}

const Package& PackageLoader::fetch(const Source& source) { return package_answer(source).first.get(); }

void PackageLoader::take_archives_of(const PackageLoader& other) {
  for (const auto& [identity, answer] : other.fetched_) {
    if (identity.starts_with(kArchivePrefix) && answer.wait_for(std::chrono::seconds(0)) == std::future_status::ready)
      fetched_.emplace(identity, answer);
  }
}

const Strings& PackageLoader::tags(const Source& source) { return tags_answer(source).first.get(); }

void PackageLoader::expect(const Source& source) {
  const auto [answer, is_new] = package_answer(source);
  if (!is_new) return;
  // Reading from the store is quicker than starting a thread.
  const auto digest = pin_of(source).digest;
  if (!digest || !store_.find_blob(*digest)) pool_.post([pending = answer] { pending.wait(); });
}

void PackageLoader::expect_tags(const Source& source) {
  if (const auto [answer, is_new] = tags_answer(source); is_new) pool_.post([pending = answer] { pending.wait(); });
}

const Package& PackageLoader::local(const fs::path& folder) {
  if (!inputs_.is_folder(folder)) {
    throw Error(ErrorKind::invalid_input, fmt::format("there is no folder {}", folder.lexically_normal().string()),
                "write the path relative to the manifest that declares it");
  }
  const fs::path real = inputs_.real_path(folder);
  if (const auto known = local_.find(real); known != local_.end()) return known->second;
  Package package = read_local_package(real, inputs_);
  return local_.emplace(real, members_.contains(real) ? std::move(package) : as_dependency(std::move(package)))
      .first->second;
}

Package read_local_package(const fs::path& folder, const Inputs& inputs) {
  const auto file = manifest_in(folder, inputs);
  return {.folder = folder, .variants = {{.manifest = file ? read_manifest(*file, inputs) : Manifest{}}}};
}

}  // namespace stax

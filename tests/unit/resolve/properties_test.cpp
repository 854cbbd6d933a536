#include <fmt/core.h>

#include <set>
#include <thread>

#include "base/temporary.h"
#include "fetch/package_loader.h"
#include "property.h"
#include "publish/publish.h"
#include "resolve/memory_source.h"

namespace stax {
namespace {

using Edges = std::vector<std::vector<std::size_t>>;

// Package i depends only on those before it. The last one is the root.
Edges any_graph() {
  Edges edges(2 + any_below(10));
  for (std::size_t from = 1; from < edges.size(); ++from) {
    for (std::size_t count = any_below(4); count > 0; --count) edges[from].push_back(any_below(from));
  }
  return edges;
}

void walk_plainly(const Edges& edges, std::size_t from, std::set<std::size_t>& seen, Strings& order) {
  for (const std::size_t to : edges[from]) {
    if (!seen.insert(to).second) continue;
    walk_plainly(edges, to, seen, order);
    order.push_back(fmt::format("p{}", to));
  }
}

std::string manifest_of(const std::vector<std::size_t>& dependencies) {
  std::string yaml = "packages:\n";
  for (const std::size_t to : dependencies) yaml += fmt::format("- p{}:{}\n", to, to % 2 == 0 ? "1" : "^1");
  return yaml;
}

// Holds back each package's manifest for a time of its own, so that the fetches finish in a random order.
class SlowRegistry final : public Registry {
 public:
  RawManifest manifest(const Reference& reference) override {
    const auto found = manifests.find(reference.str());
    if (found == manifests.end()) throw Error(ErrorKind::absent, "not found");
    std::this_thread::sleep_for(std::chrono::microseconds(found->second.second));
    return found->second.first;
  }
  std::unique_ptr<ByteStream> blob(const Repository& /*repository*/, const Descriptor& /*blob*/) override {
    return nullptr;
  }
  std::vector<Tag> tags(const Repository& repository) override {
    std::this_thread::sleep_for(std::chrono::microseconds(manifests.at(repository.str() + ":1").second));
    return {Tag::parse("1")};
  }
  void put_blob(const Repository& /*repository*/, const Descriptor& /*blob*/, const BlobOpener& /*content*/) override {}
  void put_manifest(const Repository& repository, const std::optional<Tag>& tag, const RawManifest& manifest) override {
    manifests.emplace(repository.str() + ':' + tag->str(), std::pair(manifest, any_below(2000)));
  }

  std::map<std::string, std::pair<RawManifest, std::size_t>> manifests;
};

TEST(Property, TheOrderIsThatOfAPlainWalkWheneverTheFetchesFinish) {
  check_property([] {
    const Edges edges = any_graph();
    const TemporaryFolder scratch(fs::temp_directory_path());
    SlowRegistry registry;
    Reporter silent;
    const TemporaryFolder stores(fs::temp_directory_path());
    const Store store(stores.path());
    for (std::size_t i = 0; i + 1 < edges.size(); ++i) {
      Publication publication{.repository = Repository::parse(fmt::format("reg.test/p{}", i)),
                              .tag = Tag::parse("1"),
                              .folder = scratch.path(),
                              .manifest = MemorySource::project(manifest_of(edges[i])).manifest()};
      publication.manifest.name = fmt::format("p{}", i);
      publish({&publication, 1}, registry, store, silent);
    }
    const Environment environment;
    GitClient git(environment, store, silent, nullptr, true, [] { return nullptr; });
    ArchiveClient archives(environment, store, silent, nullptr, true, [] { return nullptr; });
    PackageLoader loader(registry, git, archives, store, 1 + any_below(8));
    const Package root = MemorySource::project(manifest_of(edges.back()));

    Strings expected;
    std::set<std::size_t> seen;
    walk_plainly(edges, edges.size() - 1, seen, expected);
    RC_ASSERT(names_in(resolve(root, {}, loader)) == expected);
  });
}

std::string any_text() {
  const Strings pieces{"a", "reg.test/x:1", "\"", "\\", "\n", "<<<<<<<", "é", " ", "./", "\"lockVersion\": 7"};
  std::string text;
  for (std::size_t count = any_below(4); count > 0; --count) text += pieces[any_below(pieces.size())];
  return text;
}

TEST(Property, ALockSurvivesWritingAndReading) {
  check_property([] {
    Lock lock;
    for (std::size_t count = any_below(6); count > 0; --count) {
      LockEntry entry{.dependencies = Strings(any_below(3), any_text()),
                      .resolved = any_text(),
                      .overridden_to = any_text(),
                      .pinned_by = any_text()};
      if (any_below(5) > 0) entry.digest = Digest::of(any_text());
      if (any_below(2) > 0) entry.platforms.emplace(any_text(), Digest::of(any_text()));
      lock.packages.emplace(any_text(), entry);
    }
    RC_ASSERT(Lock::parse(lock.str()) == lock);
  });
}

}  // namespace
}  // namespace stax

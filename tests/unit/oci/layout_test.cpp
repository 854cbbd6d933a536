#include "oci/layout.h"

#include "base/temporary.h"
#include "base/text.h"
#include "base/worker_pool.h"
#include "expect_error.h"
#include "oci/image.h"

namespace stax {
namespace {

using testing::HasSubstr;

RawManifest manifest_for(const std::string& note) { return serialise(Index{.annotations = {{"note", note}}}); }

BlobOpener opener(const std::string& content) {
  return [content] { return std::make_unique<StringStream>(content); };
}

class LayoutTest : public testing::Test {
 protected:
  // Through a Layout of its own, as another process would.
  static void push(const fs::path& to, const std::string& name) {
    const auto reference = Reference::parse(name);
    Layout(to).put_manifest(reference.repository, reference.tag(), manifest_for(name));
  }

  const TemporaryFolder scratch{testing::TempDir()};
  const fs::path folder = scratch.path() / "layout";
  const Repository repository = Repository::parse("reg.example/a");
  const Descriptor blob{.digest = Digest::of("abc"), .size = 3};
  Layout layout{folder};
};

TEST_F(LayoutTest, ReadsWhatItWroteAndMovesTags) {
  for (const char* note : {"old", "new"}) {
    layout.put_manifest(repository, Tag::parse("1"), manifest_for(note));
    EXPECT_EQ(layout.manifest(Reference::parse("reg.example/a:1")).bytes, manifest_for(note).bytes);
  }
  EXPECT_EQ(layout.tags(repository), std::vector{Tag::parse("1")});
  EXPECT_EQ(layout.manifest({.repository = repository, .digest = manifest_for("old").digest}).bytes,
            manifest_for("old").bytes);
}

TEST_F(LayoutTest, SaysWhatIsAbsentAndCreatesNothing) {
  expect_error([&] { return layout.manifest(Reference::parse("reg.example/a:1")); }, ErrorKind::absent, "a:1 is not");
  expect_error([&] { return layout.tags(repository); }, ErrorKind::absent, "does not exist");
  expect_error([&] { return layout.blob(repository, blob); }, ErrorKind::absent, blob.digest.str());
  EXPECT_FALSE(fs::exists(folder));
}

TEST_F(LayoutTest, KeepsOnlyBlobsThatMatch) {
  for (const char* wrong : {"ab", "abd", "abcd"}) {
    expect_error([&] { layout.put_blob(repository, blob, opener(wrong)); }, ErrorKind::integrity, "does not match");
  }
  for (const auto& entry : fs::recursive_directory_iterator(folder)) EXPECT_TRUE(entry.is_directory()) << entry.path();
  layout.put_blob(repository, blob, opener("abc"));
  layout.put_blob(repository, blob, opener("never read"));
  EXPECT_EQ(read_all(*layout.blob(repository, blob), 10, "blob"), "abc");
}

TEST_F(LayoutTest, ConcurrentWritersGiveTheSameIndexAsOne) {
  constexpr std::size_t kTags = 8;
  const auto name = [](std::size_t number) { return "reg.example/a:" + std::to_string(number); };
  parallel_for(kTags, kTags, [&](std::size_t number) { push(folder, name(number)); });
  for (std::size_t number = kTags; number-- > 0;) push(scratch.path() / "serial", name(number));
  EXPECT_EQ(layout.tags(repository).size(), kTags);
  EXPECT_EQ(read_file(folder / "index.json"), read_file(scratch.path() / "serial/index.json"));
}

TEST_F(LayoutTest, KeepsWhatOtherToolsWrote) {
  replace_file(folder / "index.json", R"({"schemaVersion":2,"x-top":1,"manifests":[{"digest":"sha512:00",)"
                                      R"("annotations":{"org.opencontainers.image.ref.name":"latest"}}]})");
  push(folder, "reg.example/a:1");
  EXPECT_THAT(*read_file(folder / "index.json"), testing::AllOf(HasSubstr("x-top"), HasSubstr("sha512:00")));
  EXPECT_EQ(layout.tags(repository), std::vector{Tag::parse("1")});
}

TEST_F(LayoutTest, LeavesADamagedIndexAlone) {
  replace_file(folder / "index.json", "[]");
  expect_error([&] { push(folder, "reg.example/a:1"); }, ErrorKind::invalid_input, "is not an OCI index");
  EXPECT_EQ(read_file(folder / "index.json"), "[]");
}

TEST_F(LayoutTest, NoticesADamagedManifestWhichAPushMends) {
  const std::string name = "reg.example/a:1";
  const RawManifest manifest = manifest_for(name);
  push(folder, name);
  replace_file(folder / "blobs/sha256" / manifest.digest.hex(), replace_all(manifest.bytes, "note", "nope"));
  expect_error([&] { return layout.manifest(Reference::parse(name)); }, ErrorKind::integrity, "is damaged");
  push(folder, name);
  EXPECT_EQ(layout.manifest(Reference::parse(name)).digest, manifest.digest);
}

}  // namespace
}  // namespace stax

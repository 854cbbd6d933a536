#include <clocale>
#include <random>

#include "base/temporary.h"
#include "base/worker_pool.h"
#include "expect_error.h"
#include "store/store_fixture.h"

namespace stax::store_test {
namespace {

using StoreBlobs = Fixture;
using StoreLayers = Fixture;

std::string noise(std::size_t size) {
  std::mt19937 random(1);
  std::string bytes(size, '\0');
  for (char& byte : bytes) byte = static_cast<char>(random());
  return bytes;
}

TEST_F(StoreBlobs, KeepsTheBlobAndSharesItBetweenPackages) {
  const Descriptor shared = layer(pack({file("a")}));
  const Content first = package({shared});
  EXPECT_FALSE(store.has(first));
  EXPECT_FALSE(fs::exists(store.root()));
  EXPECT_EQ(add(first), store.root() / "v1/packages" / first.manifest.hex());
  EXPECT_TRUE(store.has(first));
  EXPECT_EQ(read_file(blob_of(shared.digest)), served[shared.digest]);
  EXPECT_EQ(unpack({shared}), (Tree{{"a", "x"}}));
  EXPECT_EQ(fetches, 1);
  EXPECT_EQ(tree_at(store.root() / "v1/staging"), Tree());
}

TEST_F(StoreBlobs, FetchesADamagedBlobAgainAndKeepsNoneOfItsFiles) {
  const Descriptor lower = layer(pack({file("a")}));
  const Descriptor upper = layer(pack({file("b")}));
  for (const std::string& damage : {pack({file("c")}), std::string("junk"), std::string()}) {
    fetches = 0;
    replace_file(blob_of(upper.digest), damage);
    replace_file(blob_of(lower.digest), served[lower.digest]);
    EXPECT_EQ(unpack({lower, upper}), (Tree{{"a", "x"}, {"b", "x"}}));
    EXPECT_EQ(read_file(blob_of(upper.digest)), served[upper.digest]);
    EXPECT_EQ(fetches, 1);
  }
}

TEST_F(StoreBlobs, WrongBytesAreAnIntegrityErrorWhetherOrNotTheyUnpack) {
  const auto tar = [](const std::string& name) { return pack({file(name)}, ARCHIVE_FILTER_NONE); };
  const std::string right = tar("a");
  const Descriptor wanted = layer(right);
  for (const std::string& wrong : {tar("b"), tar("../a"), noise(right.size()), right + "x", right.substr(0, 600)}) {
    served[wanted.digest] = wrong;
    expect_error([&] { return unpack({wanted}); }, ErrorKind::integrity, wanted.digest.str());
    EXPECT_FALSE(fs::exists(blob_of(wanted.digest)));
    expect_no_package();
  }
}

TEST_F(StoreBlobs, ABrokenArchiveWithTheRightDigestIsUnusable) {
  std::vector<std::string> broken = {noise(2000), "\x1f\x8b\x08" + std::string(1, '\0') + noise(2000)};
  for (const int filter :
       {ARCHIVE_FILTER_NONE, ARCHIVE_FILTER_GZIP, ARCHIVE_FILTER_ZSTD, ARCHIVE_FILTER_XZ, ARCHIVE_FILTER_BZIP2}) {
    broken.push_back(pack({file("a", noise(9000))}, filter).substr(0, 5000));
  }
  for (const std::string& bytes : broken) {
    expect_error([&] { return unpack({layer(bytes)}); }, ErrorKind::unusable, Digest::of(bytes).str());
    expect_no_package();
  }
}

TEST_F(StoreBlobs, ASourceThatFailsMidwayKeepsItsOwnError) {
  struct Failing final : ByteStream {
    std::string_view next() override {
      if (std::exchange(started, true)) throw Error(ErrorKind::unavailable, "connection lost");
      return std::string_view(bytes).substr(0, 5000);
    }
    std::string bytes = pack({file("a", noise(9000))});
    bool started = false;
  };
  const auto open = [](const Descriptor&) { return std::make_unique<Failing>(); };
  expect_error([&] { store.add(package({layer(Failing().bytes)}), open); }, ErrorKind::unavailable, "connection lost");
  expect_no_package();
}

TEST_F(StoreBlobs, InlineDataNeedsNoFetch) {
  Descriptor inlined = layer(pack({file("a")}));
  inlined.data = served[inlined.digest];
  EXPECT_EQ(unpack({inlined}), (Tree{{"a", "x"}}));
  EXPECT_EQ(fetches, 0);
}

TEST_F(StoreBlobs, LosingTheRaceIsSuccess) {
  const Content content = package({layer(pack({file("a")}))});
  store.add(content, [&](const Descriptor& wanted) {
    parallel_for(4, 4, [&](std::size_t) { add(content); });
    return std::make_unique<StringStream>(served[wanted.digest]);
  });
  EXPECT_EQ(tree_at(store.folder_of(content)), (Tree{{"a", "x"}}));
  EXPECT_EQ(tree_at(store.root() / "v1/staging"), Tree());
}

TEST_F(StoreBlobs, DamagedMetadataCountsAsMissingUntilItIsWrittenAgain) {
  const Digest digest = Digest::of("{}");
  EXPECT_EQ(store.read_metadata(digest), std::nullopt);
  for (const std::string& damage : {std::string("[]"), std::string(kMaxMetadataBytes + 1, ' ')}) {
    replace_file(blob_of(digest), damage);
    EXPECT_EQ(store.read_metadata(digest), std::nullopt);
    store.write_metadata(digest, "{}");
    EXPECT_EQ(store.read_metadata(digest), "{}");
  }
  expect_error([&] { store.write_metadata(digest, "[]"); }, ErrorKind::integrity, digest.str());
}

TEST_F(StoreLayers, ReadsAnyCompressionInAnyNumberOfMembersAndPieces) {
  const Tree expected{{"empty", ""}, {"noise", noise(3000)}, {"run", std::string(700'000, 'a')}};
  std::vector<Item> items;
  for (const auto& [name, content] : expected) items.push_back(file(name, content));
  const std::string tar = pack(items, ARCHIVE_FILTER_NONE);
  const auto in_two = [&](int filter) {
    return compress(tar.substr(0, 256 << 10), filter) + compress(tar.substr(256 << 10), filter);
  };
  std::string named = compress(tar, ARCHIVE_FILTER_GZIP);
  named = named.substr(0, 3) + '\x18' + named.substr(4, 6) + std::string("name\0comment\0", 13) +
          named.substr(named[3] == 0 ? 10 : named.find('\0', 10) + 1);
  for (const std::string& bytes : {tar, named, in_two(ARCHIVE_FILTER_GZIP), in_two(ARCHIVE_FILTER_ZSTD),
                                   in_two(ARCHIVE_FILTER_XZ), in_two(ARCHIVE_FILTER_BZIP2)}) {
    for (const std::size_t size : {1U, 7U, 1U << 20U}) {
      piece_size = size;
      Descriptor descriptor = layer(bytes);
      EXPECT_TRUE(unpack({descriptor}) == expected) << bytes.size() << " bytes in pieces of " << size;
      remove_tree(blob_of(descriptor.digest));
    }
  }
}

TEST_F(StoreLayers, AnEmptyLayerIsAnEmptyPackage) { EXPECT_EQ(unpack({layer(pack({})), layer("")}), Tree()); }

TEST_F(StoreLayers, FilesAreReadOnlyAndKeepOnlyTheirRunBit) {
  const fs::path root = add(package({layer(pack({folder("./"),
                                                 folder("./bin/"),
                                                 file("./bin/data"),
                                                 {.name = "bin/tool", .mode = AE_IFREG | 06777U},
                                                 {.name = "pipe", .mode = AE_IFIFO | 0666U},
                                                 {.name = "device", .mode = AE_IFCHR | 0666U}}))}));
  const auto mode = [&](const char* name) {
    return static_cast<unsigned>(fs::status(root / name).permissions()) & 07722U;
  };
  EXPECT_EQ(tree_at(root), (Tree{{"bin/data", "x"}, {"bin/tool", ""}}));
  EXPECT_EQ(mode("bin"), 0700U);
  EXPECT_EQ(mode("bin/data"), 0400U);
  EXPECT_EQ(mode("bin/tool"), stored_mode(0777U));
}

TEST_F(StoreLayers, HardLinksShareAFileUntilOneIsReplaced) {
  const Descriptor lower = layer(pack({file("a/x", "old"), hard_link("b/y", "./a/x"), hard_link("a/x", "a/x")}));
  const fs::path root = add(package({lower}));
  EXPECT_TRUE(fs::equivalent(root / "a/x", root / "b/y"));
  EXPECT_EQ(unpack({lower, layer(pack({file("a/x", "new")}))}), (Tree{{"a/x", "new"}, {"b/y", "old"}}));
}

TEST_F(StoreLayers, FillsTheHolesOfASparseFile) {
  const std::string hole(40960, '\0');
  const std::string tar = pack({{.name = "s", .content = noise(512), .hole = 40960}}, ARCHIVE_FILTER_NONE);
  ASSERT_LT(tar.size(), hole.size());
  EXPECT_TRUE(unpack({layer(tar)}) == (Tree{{"s", hole + noise(512) + hole}}));
}

TEST_F(StoreLayers, NamesKeepTheirBytesInAnyLocale) {
  if (kOnWindows) GTEST_SKIP() << "a name there is no row of bytes; test_windows_host.py has accents";
  const std::string previous = std::setlocale(LC_ALL, nullptr);
  ASSERT_NE(std::setlocale(LC_ALL, "C.UTF-8"), nullptr);
  const std::string composed = "caf\xc3\xa9";
  const std::string decomposed = "cafe\xcc\x81";
  const std::string long_name = std::string(200, 'd') + "/" + std::string(200, 'f') + composed;
  const Descriptor tar =
      layer(pack({file(composed, "1"), file(decomposed, "2"), file("\xff", "3"), file(long_name, "4"),
                  link_to("soft", decomposed), hard_link("hard", decomposed)}));
  const Descriptor zip = layer(pack({file(composed)}, ARCHIVE_FILTER_NONE, ARCHIVE_FORMAT_ZIP), "any/thing", "a.zip");
  for (const char* locale : {"C.UTF-8", "C"}) {
    std::setlocale(LC_ALL, locale);
    EXPECT_EQ(unpack({tar}), (Tree{{composed, "1"},
                                   {decomposed, "2"},
                                   {"\xff", "3"},
                                   {long_name, "4"},
                                   {"soft", "-> " + decomposed},
                                   {"hard", "2"}}));
    EXPECT_EQ(unpack({zip}, true), (Tree{{composed, "x"}}));
  }
  std::setlocale(LC_ALL, previous.c_str());
}

TEST_F(StoreLayers, AMemberReplacesWhatWasThereButFoldersMerge) {
  const Descriptor lower = layer(pack({file("a/x"), file("b"), file("c/x"), link_to("d", "c"), file("e")}));
  const Descriptor upper =
      layer(pack({file("a", "1"), folder("b"), folder("c"), file("c/y"), folder("d"), file("e/x")}));
  EXPECT_EQ(unpack({lower, upper}),
            (Tree{{"a", "1"}, {"b", "/"}, {"c/x", "x"}, {"c/y", "x"}, {"d", "/"}, {"e/x", "x"}}));
}

TEST_F(StoreLayers, WhiteoutsHideOnlyLowerLayersWhereverTheyStand) {
  const Descriptor lower = layer(pack({file("d/old"), file("d/sub/old"), file("d/gone/old"), file("keep")}));
  for (const char* whiteout : {"d/.wh..wh..opq", ".wh.d"}) {
    for (const int position : {0, 1, 2}) {
      std::vector<Item> items = {file("d/sub/new"), file("d/new")};
      items.insert(items.begin() + position, file(whiteout, ""));
      EXPECT_EQ(unpack({lower, layer(pack(items))}), (Tree{{"d/new", "x"}, {"d/sub/new", "x"}, {"keep", "x"}}));
    }
  }
  EXPECT_EQ(unpack({lower, layer(pack({file(".wh.d"), file(".wh.absent")}))}), (Tree{{"keep", "x"}}));
  EXPECT_EQ(unpack({lower, layer(pack({file("a"), file(".wh..wh..opq")}))}), (Tree{{"a", "x"}}));
  EXPECT_EQ(unpack({layer(pack({file("a"), file(".wh.a")}))}), (Tree{{"a", "x"}}));
}

TEST_F(StoreLayers, TypeAndTitleDecideWhatALayerBecomes) {
  const std::string tar = pack({file("dir/a")});
  const Tree unpacked{{"dir/a", "x"}};
  for (const char* type :
       {"application/vnd.docker.image.rootfs.diff.tar.gzip", "application/vnd.cncf.helm.chart.content.v1.tar+gzip",
        "application/vnd.oci.image.layer.v1.tar+zstd"}) {
    EXPECT_EQ(unpack({layer(tar, type, "title")}), unpacked) << type;
  }
  EXPECT_EQ(unpack({layer(tar, media_type::kTar)}), unpacked);
  EXPECT_EQ(unpack({layer(tar, media_type::kTar, "sub/a.tgz")}), (Tree{{"sub/a.tgz", tar}}));

  Descriptor oras = layer(pack({folder("dir"), file("dir/.wh.a")}), "application/custom", "dir");
  oras.annotations["io.deis.oras.content.unpack"] = "true";
  EXPECT_EQ(unpack({oras}), (Tree{{"dir/.wh.a", "x"}}));

  fetches = 0;
  EXPECT_EQ(unpack({layer("{}", "application/json")}), Tree());
  EXPECT_EQ(fetches, 0);
}

TEST_F(StoreLayers, ExtractUnpacksFileLayersThatAreArchives) {
  const std::vector<Item> items = {{.name = "bin/tool", .content = "x", .mode = AE_IFREG | 0755U}, link_to("l", "bin")};
  std::vector<std::string> archives = {pack(items, ARCHIVE_FILTER_NONE, ARCHIVE_FORMAT_ZIP)};
  for (const int filter :
       {ARCHIVE_FILTER_NONE, ARCHIVE_FILTER_GZIP, ARCHIVE_FILTER_ZSTD, ARCHIVE_FILTER_XZ, ARCHIVE_FILTER_BZIP2}) {
    archives.push_back(pack(items, filter));
  }
  for (const std::string& bytes : archives) {
    const fs::path root = add(package({layer(bytes, media_type::kTar, "download")}, true));
    EXPECT_THAT(root.string(), testing::EndsWith("-extracted"));
    EXPECT_EQ(
        tree_at(root),
        (Tree{{"bin/tool", "x"}, kMakesSymlinks ? Tree::value_type("l", "-> bin") : Tree::value_type("l/tool", "x")}));
    EXPECT_EQ(static_cast<unsigned>(fs::status(root / "bin/tool").permissions()) & 0700U, stored_mode(0755U));
  }
  for (const std::string& bytes : {noise(1'500'000), compress("text", ARCHIVE_FILTER_GZIP), std::string(2048, '\0')}) {
    EXPECT_TRUE(unpack({layer(bytes, media_type::kTar, "plain")}, true) == (Tree{{"plain", bytes}}));
  }
}

}  // namespace
}  // namespace stax::store_test

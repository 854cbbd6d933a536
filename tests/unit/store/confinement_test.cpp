#include "base/temporary.h"
#include "expect_error.h"
#include "store/store_fixture.h"

namespace stax::store_test {
namespace {

// Every unsafe entry aims at a folder beside the store, which must come through unchanged.
class StoreConfinement : public Fixture {
 protected:
  void SetUp() override { replace_file(outside + "/precious", "kept"); }

  void TearDown() override {
    EXPECT_EQ(tree_at(outside), (Tree{{"precious", "kept"}}));
    EXPECT_EQ(fs::hard_link_count(outside + "/precious"), 1U);
  }

  void expect_refused(const std::vector<Descriptor>& layers, const std::string& entry, bool extract = false) {
    expect_error([&] { return unpack(layers, extract); }, ErrorKind::unusable, "entry '" + entry);
    expect_no_package();
  }

  std::string outside = scratch.path() / "outside";
  std::string upwards = "../../../../outside";  // the same, from a staging folder
};

TEST_F(StoreConfinement, RefusesNamesThatLeave) {
  for (const std::string& place : {upwards, "/" + upwards, "a/../" + upwards}) {
    const std::string name = place + "/new";
    for (const Item& item : {file(name), folder(name), link_to(name, "x"), file(place + "/.wh.precious")}) {
      expect_refused({layer(pack({item}))}, item.name);
    }
    expect_refused({layer(pack({hard_link("h", place + "/precious")}))}, "h");
    expect_refused({layer("text", media_type::kTar, name)}, name);
    expect_refused({layer(pack({file(name)}, ARCHIVE_FILTER_NONE, ARCHIVE_FORMAT_ZIP), "any/thing", "z")}, name, true);
  }
}

TEST_F(StoreConfinement, TakesALeadingSlashForThePackagesRoot) {
  EXPECT_EQ(unpack({layer(pack({folder("/"), file("/a"), file("//d/b"), file("gone")})),
                    layer(pack({hard_link("/h", "/a"), file("/.wh.gone")}))}),
            (Tree{{"a", "x"}, {"d/b", "x"}, {"h", "x"}}));
}

TEST_F(StoreConfinement, RefusesPathsThroughALinkThatLeaves) {
  const std::vector<std::vector<Item>> ways_out = {{link_to("l", outside)},
                                                   {link_to("l", upwards)},
                                                   {link_to("a/b/up", "../.."), link_to("l", "a/b/up/" + upwards)}};
  for (const auto& links : ways_out) {
    for (const Item& item : {file("l/new"), file("l/precious"), folder("l/new"), link_to("l/new", "x"),
                             hard_link("h", "l/precious"), file("l/.wh.precious"), file("l/.wh..wh..opq")}) {
      std::vector<Item> together = links;
      together.push_back(item);
      expect_refused({layer(pack(together))}, item.name);
      expect_refused({layer(pack(links)), layer(pack({item}))}, item.name);
    }
    expect_refused({layer(pack(links)), layer("text", media_type::kTar, "l/new")}, "l/new");
  }
}

TEST_F(StoreConfinement, RefusesAFolderThatHasBecomeALink) {
  expect_refused({layer(pack({file("d/e/a"), link_to("d", outside), file("d/e/b")}))}, "d/e/b");
}

TEST_F(StoreConfinement, RefusesMembersThatMakeNoSense) {
  const Descriptor lower = layer(pack({file("d/a"), link_to("loop", "loop")}));
  for (const Item& item :
       {file(".wh."), file(".wh.."), file(".wh..."), file("d/.wh..."), link_to(".", outside), file("loop/a"),
        hard_link("h", "absent"), hard_link("h", "d"), file(std::string(300, 'n'))}) {
    expect_refused({lower, layer(pack({item}))}, item.name);
  }
  expect_refused({layer("text", media_type::kTar, std::string("..\0x", 4))}, "..\\x00x");
}

TEST_F(StoreConfinement, RefusesEndlessNesting) {
  std::string name;
  for (int level = 0; level < 129; ++level) name += "d/";
  expect_error([&] { return unpack({layer(pack({file(name + "a")}))}); }, ErrorKind::unusable, "128 folders");
  expect_no_package();
}

TEST_F(StoreConfinement, KeepsLinksThatOnlyPointOutsideAndNeverFollowsThem) {
  const std::string precious = outside + "/precious";
  const Descriptor lower =
      layer(pack({link_to("kept", upwards), link_to("dangling", "absent"), link_to("file", precious),
                  hard_link("copy", "file"), link_to("folder", outside), link_to("gone", outside),
                  link_to("opaque/l", outside), link_to("replaced/l", outside)}));
  const Descriptor upper = layer(pack({file("file"), folder("folder"), file("folder/precious"), file(".wh.gone"),
                                       link_to("opaque/own", outside), file("opaque/.wh..wh..opq"), file("replaced")}));
  if (!kMakesSymlinks) {
    EXPECT_EQ(unpack({lower, upper}),
              (Tree{{"file", "x"}, {"folder/precious", "x"}, {"opaque", "/"}, {"replaced", "x"}}));
    return;
  }
  EXPECT_EQ(unpack({lower, upper}), (Tree{{"kept", "-> " + upwards},
                                          {"dangling", "-> absent"},
                                          {"file", "x"},
                                          {"copy", "-> " + precious},
                                          {"folder/precious", "x"},
                                          {"opaque/own", "-> " + outside},
                                          {"replaced", "x"}}));
}

TEST_F(StoreConfinement, WritesThroughALinkThatStaysInside) {
  const Descriptor lower = layer(pack({file("usr/lib/old"), link_to("opt/lib", "../usr/lib")}));
  const Descriptor upper = layer(pack({file("opt/lib/new"), file("opt/lib/.wh.old")}));
  const auto link =
      kMakesSymlinks ? Tree::value_type("opt/lib", "-> ../usr/lib") : Tree::value_type("opt/lib/new", "x");
  EXPECT_EQ(unpack({lower, upper}), (Tree{link, {"usr/lib/new", "x"}}));
}

}  // namespace
}  // namespace stax::store_test

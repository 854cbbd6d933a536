#include "base/file.h"

#include <gtest/gtest.h>

#include <future>

#include "base/temporary.h"
#include "base/text.h"

namespace stax {
namespace {

class Files : public testing::Test {
 protected:
  void SetUp() override { create_folders(root); }

  TemporaryFolder scratch{fs::temp_directory_path()};
  fs::path root = scratch.path() / "root";  // the temporary itself is locked
};

TEST_F(Files, ALinkShowsWhatItLeadsToAndReplacesNothing) {
  replace_file(root / "d/e/file", "text");
  link_or_copy("d", root / "folder");
  link_or_copy(root / "d/e/file", root / "file");
  link_or_copy("d", root / "file");
  EXPECT_EQ(read_file(root / "folder/e/file"), "text");
  EXPECT_EQ(read_file(root / "file"), "text");
  remove_tree(root / "folder");
  EXPECT_EQ(read_file(root / "d/e/file"), "text");
}

TEST_F(Files, ALockOnAFolderMakesAnotherWaitAndLeavesNothingInIt) {
  std::optional<FileLock> first(std::in_place, root, FileLock::Mode::shared);
  static_cast<void>(FileLock(root, FileLock::Mode::shared, [] { FAIL() << "two readers exclude each other"; }));
  EXPECT_TRUE(list_folder(root).empty());
  std::promise<void> waits;
  auto second =
      std::async(std::launch::async, [&] { FileLock(root, FileLock::Mode::exclusive, [&] { waits.set_value(); }); });
  waits.get_future().wait();
  EXPECT_EQ(second.wait_for(std::chrono::milliseconds(20)), std::future_status::timeout);
  first.reset();
  second.get();
  EXPECT_FALSE(fs::exists(root / ".stax-lock"));
}

TEST_F(Files, OnlyAbandonedTemporariesAreRemoved) {
  const TemporaryFolder in_use(root);
  const TemporaryFile file(root, root / "file");
  const fs::path abandoned = in_use.path().string() + "0";
  replace_file(abandoned / "half", "");
  EXPECT_TRUE(is_temporary_in_use(in_use.path()));
  EXPECT_FALSE(is_temporary_in_use(abandoned));
  remove_abandoned_temporaries(root);
  EXPECT_EQ(list_folder(root).size(), 2U);
  EXPECT_TRUE(fs::exists(in_use.path()));
}

TEST_F(Files, AReadOnlyFileIsReplacedAndRemovedAtALongPathWithAccents) {
  const fs::path file = root / std::string(200, 'a') / std::string(200, 'b') / "données 日本";
  replace_file(file, "old", 0444);
  replace_file(file, "new");
  EXPECT_EQ(read_file(file), "new");
  EXPECT_EQ(list_folder(file.parent_path()), std::vector<std::string>{"données 日本"});
  EXPECT_EQ(fs::status(file).permissions() & fs::perms::owner_write, fs::perms::none);
  remove_tree(root / std::string(200, 'a'));
  EXPECT_TRUE(list_folder(root).empty());
}

TEST_F(Files, LinesAreReadOnlyOnceTheyAreWhole) {
  const std::string long_line(40'000, 'x');
  replace_file(root / "lines", "a\n" + long_line + "\nunended");
  std::vector<std::string> lines;
  const auto take = [&](std::string_view line) { lines.emplace_back(line); };
  const std::uint64_t offset = read_lines(root / "lines", take);
  FileHandle::open(root / "lines", OpenMode::append).write_all("!\n", "lines");
  EXPECT_EQ(read_lines(root / "lines", take, offset), fs::file_size(root / "lines"));
  EXPECT_EQ(lines, (std::vector<std::string>{"a", long_line, "unended!"}));
}

TEST(Text, BecomesUtf16) { EXPECT_EQ(utf16_of("aé日😀"), u"aé日😀"); }

}  // namespace
}  // namespace stax

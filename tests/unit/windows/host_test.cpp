#include <gmock/gmock.h>

#include <future>
#include <thread>

#include "base/process.h"
#include "base/temporary.h"
#include "base/text.h"
#include "base/windows/win32.h"
#include "expect_error.h"

namespace stax {
namespace {

using testing::ElementsAre;

TEST(WindowsPath, KnowsDrivesAndShares) {
  EXPECT_EQ(fs::path(R"(\\?\c:\a\..\..\b)").lexically_normal().native(), "C:/b");
  EXPECT_EQ(fs::path("C:/a").parent_path().parent_path().native(), "C:/");
  EXPECT_EQ(fs::path(R"(\\?\UNC\server\share\a)").parent_path().parent_path().native(), "//server/share/");
  EXPECT_EQ(fs::path("D:/a").lexically_relative("C:/a"), "");
  EXPECT_EQ((fs::path("C:/a") / "d:/b").native(), "D:/b");
  EXPECT_EQ(win32::long_path("//server/share/a/./b/"), LR"(\\?\UNC\server\share\a\b)");
  for (const char* path : {"C:/x", R"(..\x)", R"(\x)", R"(\\server\share)"}) EXPECT_FALSE(stays_inside(path)) << path;
}

TEST(WindowsHost, ReadsListsCommandsAndVariables) {
  EXPECT_THAT(split_path_list(R"(c:\a;;"D:\b c")"), ElementsAre("C:/a", "", "D:/b c"));
  EXPECT_THAT(command_words(R"("C:\a b\gcc.exe" -IC:\x -DA=\"1\")"),
              ElementsAre(R"(C:\a b\gcc.exe)", R"(-IC:\x)", R"(-DA="1")"));
  EXPECT_EQ(program_name(R"(C:\a\GCC.EXE)"), "GCC");
  Environment environment;
  environment.set("Path", "a");
  environment.prepend("PATH", "b");
  EXPECT_EQ(environment.get("path"), "b;a");
}

class HeldFile : public testing::Test {
 protected:
  // As a virus scanner may: nobody can rename or delete it meanwhile.
  [[nodiscard]] FileHandle hold() const {
    replace_file(file, "old");
    return win32::owned(::CreateFileW(win32::long_path(file).c_str(), GENERIC_READ, FILE_SHARE_READ, nullptr,
                                      OPEN_EXISTING, 0, nullptr));
  }

  [[nodiscard]] std::future<void> hold_for_a_moment() const {
    return std::async(std::launch::async, [held = hold()]() mutable {
      std::this_thread::sleep_for(std::chrono::milliseconds(100));
      held = {};
    });
  }

  TemporaryFolder scratch{fs::temp_directory_path()};
  fs::path file = scratch.path() / "file";
};

TEST_F(HeldFile, IsReplacedAndRemovedOnceItIsLetGo) {
  std::future<void> scan = hold_for_a_moment();
  replace_file(file, "new");
  EXPECT_EQ(read_file(file), "new");
  scan = hold_for_a_moment();
  remove_tree(file);
  EXPECT_FALSE(fs::exists(file));
}

TEST_F(HeldFile, GivesAnErrorIfItIsNeverLetGo) {
  const FileHandle held = hold();
  expect_error([&] { replace_file(file, "new"); }, ErrorKind::local_io, "close the program that has it open");
  EXPECT_EQ(read_file(file), "old");
  EXPECT_THAT(list_folder(scratch.path()), ElementsAre("file"));
}

// These use the Python of scripts/windows-root.
CommandResult run_python(const std::string& code, Command command = {}) {
  command.arguments.insert(command.arguments.begin(), {"python", "-X", "utf8", "-c", "import sys, time; " + code});
  return run_command(command, Environment::of_this_process());
}

TEST(WindowsProcess, GetsEachArgumentAsItWasGiven) {
  const std::vector<std::string> words{"", "a b", R"(say "x")", R"(C:\a b\)", R"(\\")", "%PATH% & *", "é日"};
  EXPECT_EQ(run_python("sys.stdout.write('|'.join(sys.argv[1:]))", {words}).output, join(words, "|"));
}

TEST(WindowsProcess, ExchangesMoreThanAPipeHolds) {
  const std::string input(1'000'000, 'x');
  const CommandResult result =
      run_python("sys.stderr.write('e' * 200000); sys.stdout.write(sys.stdin.read()); sys.exit(3)", {.input = input});
  EXPECT_TRUE(result.output == input);
  EXPECT_EQ(result.errors.size(), 200'000U);
  EXPECT_EQ(result.status, 3);
}

TEST(WindowsProcess, IsKilledOnceItHasStalled) {
  EXPECT_TRUE(run_python("time.sleep(3600)", {.patience = std::chrono::milliseconds(100)}).has_stalled);
}

TEST(WindowsProcess, ABatchFileIsGivenNothingThatCouldRunAsCode) {
  const TemporaryFolder scratch(fs::temp_directory_path());
  const std::string script = scratch.path() / "a b/say";
  replace_file(script + ".cmd", "@echo %1\r\n");
  const Environment environment = Environment::of_this_process();
  EXPECT_EQ(trim(run_command({{script, "x&y"}}, environment).output), "\"x&y\"");
  expect_error([&] { return run_command({{script, "%PATH%"}}, environment); }, ErrorKind::invalid_input, "batch file");
}

}  // namespace
}  // namespace stax

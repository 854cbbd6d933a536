#include "bazel/archives.h"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <array>

namespace stax {
namespace {

using namespace std::string_literals;

std::string member(std::string_view name, const std::string& content) {
  return fmt::format("{:<16}{:<12}{:<6}{:<6}{:<8}{:<10}`\n", name, 0, 0, 0, 644, content.size()) + content;
}

// The index has one symbol, in the member at offset 78.
std::string archive_with(char symbol, const std::string& object) {
  return "!<arch>\n" + member("/", "\0\0\0\1\0\0\0\x4e"s + symbol + '\0') + member("x.o/", object);
}

TEST(MergedArchive, MovesEachSymbolWithItsMember) {
  const std::array archives{archive_with('a', "11"), archive_with('b', "22")};

  EXPECT_EQ(merged_archive(archives), "!<arch>\n" + member("/", "\0\0\0\2\0\0\0\x54\0\0\0\x92"s + "a\0b\0"s) +
                                          member("x.o/", "11") + member("x.o/", "22"));
}

TEST(MergedArchive, LeavesAloneWhatItCannotRead) {
  const std::string whole = archive_with('a', "11");
  for (const std::string& other : {"!<thin>\n"s, "!<arch>\n" + member("x.o/", "11"), whole.substr(0, whole.size() - 1)})
    EXPECT_EQ(merged_archive(std::array{whole, other}), std::nullopt) << other;
}

}  // namespace
}  // namespace stax

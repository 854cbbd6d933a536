#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

// The conventions of the system that stax itself runs on. System calls are not chosen here: those have one file in a
// module's posix/ and one in its windows/, behind one header.
namespace stax {

#ifdef _WIN32
inline constexpr bool kOnWindows = true;
#else
inline constexpr bool kOnWindows = false;
#endif

// Windows lets only some users make symbolic links. stax makes none there, so that it does the same for all of them.
inline constexpr bool kMakesSymlinks = !kOnWindows;
inline constexpr std::string_view kProgramSuffix = kOnWindows ? ".exe" : "";
inline constexpr const char* kNullDevice = kOnWindows ? "NUL" : "/dev/null";
inline constexpr const char* kDefaultSearchPath = kOnWindows ? "" : "/usr/bin:/bin";
inline constexpr std::string_view kPathListSeparator = kOnWindows ? ";" : ":";

// The items of a list such as PATH, with forward slashes. Keeps empty ones.
[[nodiscard]] std::vector<std::string> split_path_list(std::string_view list);
[[nodiscard]] std::string join_path_list(std::span<const std::string> paths);

// Whether the text starts with a slash or, on Windows, with a drive.
[[nodiscard]] bool is_absolute_path(std::string_view text) noexcept;
// The name by which a program's file is run: "gcc" for C:/mingw/bin/gcc.exe.
[[nodiscard]] std::string program_name(std::string_view file);
// The reverse, for a program that stax makes.
[[nodiscard]] std::string program_file(std::string_view name);
// The words of a command in a variable such as CC. On Windows a backslash is part of a path, and escapes only a quote.
[[nodiscard]] std::vector<std::string> command_words(std::string_view text);
// The reverse, for words whose only odd character is a space. Elsewhere, a build's words have not even that.
[[nodiscard]] std::string command_text(std::span<const std::string> words);

// What another program has written as text, without the carriage returns that it gets on Windows.
[[nodiscard]] std::string with_plain_line_ends(std::string text);
// One spelling for a path that another program has named. GCC on Windows names some in lower case.
[[nodiscard]] std::string as_spelled_on_disk(std::string path);

}  // namespace stax

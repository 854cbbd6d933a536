#pragma once

#include <windows.h>

#include <chrono>
#include <functional>
#include <string>
#include <string_view>

#include "base/file.h"

// What all code that calls Windows shares.
namespace stax::win32 {

// What a lock on a folder is taken on, as Windows cannot lock the folder itself. No listing shows it.
inline constexpr std::string_view kFolderLock = ".stax-lock";
inline constexpr DWORD kShareAll = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE;

[[nodiscard]] std::wstring wide(std::string_view utf8);
[[nodiscard]] std::string narrow(std::wstring_view text);
// Absolute, and with backslashes: the form to hand to another program.
[[nodiscard]] std::wstring plain_path(const fs::path& path);
// The same with the prefix \\?\, which lifts the limit of 260 characters and keeps any name from meaning a device.
[[nodiscard]] std::wstring long_path(const fs::path& path);

// Gives its argument. If that is false, it sets errno to what GetLastError() means.
bool succeeded(bool result) noexcept;
// Likewise, but it tries again for about two seconds while the file seems to be held by another program.
bool succeeds_soon(const std::function<bool()>& attempt);

// Calls a function that fills a buffer with a text and gives its length, or the room that it needs. Empty if it fails.
[[nodiscard]] std::string text_from(const std::function<DWORD(wchar_t*, DWORD)>& fill);

// Takes either of the two values by which Windows tells of a failure, and then sets errno.
[[nodiscard]] FileHandle owned(HANDLE handle) noexcept;
[[nodiscard]] inline HANDLE raw(const FileHandle& handle) noexcept { return reinterpret_cast<HANDLE>(handle.get()); }
// Opens a file or folder that exists, without getting in the way of any other program.
[[nodiscard]] FileHandle open_existing(const fs::path& path, DWORD access = 0, DWORD flags = 0);

// Windows counts ticks of 100 ns from 1601.
[[nodiscard]] std::chrono::system_clock::time_point time_of(LARGE_INTEGER ticks);
[[nodiscard]] LARGE_INTEGER ticks_of(std::chrono::system_clock::time_point time);

}  // namespace stax::win32

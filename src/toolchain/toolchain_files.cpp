#include "toolchain/toolchain_files.h"

#include <algorithm>

#include "base/text.h"

namespace stax {
namespace {

constexpr std::string_view kToolchainLibraries =
    "anl atomic c c++ c++abi dl gcc gcc_s gomp m mvec nsl omp pthread quadmath resolv rt stdc++ stdc++fs unwind util";
constexpr std::string_view kWindowsLibraries =
    "ws2_32 kernel32 user32 advapi32 shell32 ole32 oleaut32 uuid gdi32 bcrypt crypt32 secur32 iphlpapi shlwapi userenv "
    "winmm version psapi dbghelp rpcrt4 ncrypt mswsock normaliz wldap32 dnsapi netapi32 imm32 setupapi comdlg32 ntdll "
    "synchronization ssp";

}  // namespace

std::vector<std::string_view> toolchain_libraries(const Platform& platform) {
  std::vector<std::string_view> names;
  if (platform.os == "windows") names = split(kWindowsLibraries, ' ');
  std::ranges::copy(split(kToolchainLibraries, ' '), std::back_inserter(names));
  return names;
}

bool is_toolchain_library(std::string_view name) { return is_listed(kToolchainLibraries, name); }

bool is_compilers_folder(const fs::path& folder) {
  return std::ranges::any_of(folder, [](const fs::path& name) {
    return name == "c++" || name == "clang" || name == "gcc" || name == "gcc-cross";
  });
}

}  // namespace stax

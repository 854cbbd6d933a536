#include "toolchain/toolchain_files.h"

#include <algorithm>

#include "base/text.h"

namespace stax {
namespace {

constexpr std::string_view kToolchainLibraries =
    "anl atomic c c++ c++abi dl gcc gcc_s gomp m mvec nsl omp pthread quadmath resolv rt stdc++ stdc++fs unwind util";

}  // namespace

std::vector<std::string_view> toolchain_libraries() { return split(kToolchainLibraries, ' '); }

bool is_toolchain_library(std::string_view name) { return std::ranges::count(toolchain_libraries(), name) > 0; }

bool is_compilers_folder(const std::filesystem::path& folder) {
  return std::ranges::any_of(folder, [](const std::filesystem::path& name) {
    return name == "c++" || name == "clang" || name == "gcc" || name == "gcc-cross";
  });
}

}  // namespace stax

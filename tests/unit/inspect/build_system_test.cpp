#include "inspect/build_system.h"

#include <gtest/gtest.h>

#include "package_folder.h"

namespace stax {
namespace {

std::string build_system_of(const FileTexts& texts, BuildTool tool) {
  const PackageFolder folder(texts);
  const auto system = choose_build_system(plan_named("kit"), folder.files(), tool, [&](const std::string& top) {
    return read_cmake_project(folder.files(), {.folder = top});
  });
  if (!system) return "none";
  if (system->kind == PackageContents::Kind::cmake_project) return "cmake:" + system->folder;
  return system->kind == PackageContents::Kind::meson_project ? "meson" : "configure";
}

TEST(BuildSystem, IsTheSameForEveryToolThatCanRunIt) {
  const std::string own = "project(kit)\nadd_library(kit k.c)";
  const std::string outer = "project(kit)\nadd_library(kit ../../k.c)";
  const std::string program = "project(kit)\nadd_executable(e e.c)";
  for (const auto& [texts, expected] : std::vector<std::pair<FileTexts, std::string>>{
           {{{"k.c", ""}, {"CMakeLists.txt", own}, {"meson.build", ""}}, "cmake:"},
           {{{"k.c", ""}, {"configure", ""}, {"meson.build", ""}}, "meson"},
           {{{"k.c", ""}, {"configure", ""}, {"contrib/cmake/CMakeLists.txt", program}}, "configure"},
           {{{"k.c", ""}, {"meson.build", ""}, {"contrib/cmake/CMakeLists.txt", own}}, "meson"},
           {{{"k.c", ""}, {"configure", ""}, {"build/cmake/CMakeLists.txt", outer}}, "cmake:build/cmake"},
           {{{"kit/k.c", ""}, {"configure", ""}, {"kit/CMakeLists.txt", own}}, "cmake:kit"},
           {{{"c/k.c", ""}, {"c/CMakeLists.txt", own}}, "cmake:c"},
           {{{"lang/c/src/k.c", ""}, {"lang/c/CMakeLists.txt", own}}, "cmake:lang/c"},
           {{{"c/k.c", ""}, {"c/CMakeLists.txt", own}, {"d/CMakeLists.txt", own}}, "none"},
           {{{"k.c", ""}, {"examples/CMakeLists.txt", own}}, "none"},
           {{{"include/k.h", ""}, {"configure", ""}}, "none"},
       }) {
    EXPECT_EQ(build_system_of(texts, BuildTool::own), expected);
    EXPECT_EQ(build_system_of(texts, BuildTool::bazel), expected);
    EXPECT_EQ(build_system_of(texts, BuildTool::cmake), expected.starts_with("cmake") ? expected : "none");
  }
}

}  // namespace
}  // namespace stax

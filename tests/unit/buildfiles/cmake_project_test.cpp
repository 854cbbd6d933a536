#include "buildfiles/cmake_project.h"

#include <gmock/gmock.h>

#include "base/temporary.h"

namespace stax {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

CMakeProject project_of(const std::string& code, const std::map<std::string, std::string>& other_files = {}) {
  const TemporaryFolder folder(fs::temp_directory_path());
  update_file(folder.path() / "CMakeLists.txt", code);
  for (const auto& [name, text] : other_files) update_file(folder.path() / name, text);
  return read_cmake_project({folder.path(), {}}, {.names = {"a"}, .platform = Platform::parse("linux/amd64")});
}

Strings target_names(const CMakeProject& project) {
  Strings names;
  for (const CMakeTarget& target : project.targets) names.push_back(target.name);
  return names;
}

Strings lookup_names(const CMakeProject& project) {
  Strings names;
  for (const BuildLookup& lookup : project.lookups) names.push_back(lookup.name + (lookup.required ? "!" : ""));
  return names;
}

TEST(CMakeProject, FollowsVariablesFunctionsModulesAndFolders) {
  const CMakeProject project = project_of(
      R"cmake(PROJECT (Kit VERSION 1.2) # add_library(commented)
              #[[ add_library(also_commented) ]]
              list(APPEND CMAKE_MODULE_PATH ${CMAKE_CURRENT_LIST_DIR}/cmake)
              include(Helpers)
              string(TOLOWER ${PROJECT_NAME} prefix)
              add_subdirectory(src)
              add_library(${from_below}))cmake",
      {{"cmake/Helpers.cmake", R"cmake(function(part)
                                         cmake_parse_arguments(arg "" NAME "" ${ARGN})
                                         add_library("${prefix}_${arg_NAME}")
                                       endfunction())cmake"},
       {"src/CMakeLists.txt", "foreach(n a b)\npart(NAME ${n})\nendforeach()\nset(from_below top PARENT_SCOPE)"}});

  EXPECT_EQ(project.name + ' ' + project.version, "Kit 1.2");
  EXPECT_THAT(target_names(project), ElementsAre("kit_a", "kit_b", "top"));
  EXPECT_EQ(project.targets.front().folder, "src");
}

TEST(CMakeProject, SkipsOnlyBranchesThatAreCertainlyNotTaken) {
  const CMakeProject project = project_of(R"cmake(
      option(A_TESTS "" ON)
      option(A_ZIP "" ON)
      if(A_TESTS OR WIN32)
        find_package(Never)
      elseif(A_ZIP AND CMAKE_SYSTEM_NAME MATCHES "BSD|Linux")
        find_package(Surely REQUIRED)
      endif()
      if(SET_BY_A_MODULE)
        find_package(Perhaps REQUIRED)
        add_library(perhaps)
      else()
        return()
      endif()
      pkg_check_modules(X QUIET late>=1.0)
      find_library(X NAMES one two HINTS /opt))cmake");

  EXPECT_THAT(lookup_names(project), ElementsAre("Surely!", "Perhaps", "late", "one"));
  EXPECT_THAT(project.lookups.back().alternatives, ElementsAre("two"));
  EXPECT_THAT(project.targets, IsEmpty());
}

TEST(CMakeProject, TakesInstallRulesThatOnlyATopProjectHas) {
  const CMakeProject project = project_of(R"cmake(
      project(a)
      if(PROJECT_IS_TOP_LEVEL)
        add_library(developer_only)
        install(FILES a.h ${PROJECT_BINARY_DIR}/made.h DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/a)
        install(FILES liba.pc AKitConfig.cmake DESTINATION lib)
      endif())cmake");

  ASSERT_EQ(project.headers.size(), 2);
  EXPECT_EQ(project.headers[1].from + ' ' + project.headers[1].to, "/binary/made.h a/made.h");
  EXPECT_TRUE(project.knows_all_headers);
  EXPECT_THAT(project.config_packages, ElementsAre("AKit"));
  EXPECT_THAT(project.pkg_config_modules, ElementsAre("liba"));
  EXPECT_THAT(project.targets, IsEmpty());
}

TEST(CMakeProject, SaysWhenAnInstalledHeaderCannotBeTold) {
  EXPECT_FALSE(project_of("execute_process(OUTPUT_VARIABLE x)\ninstall(FILES ${x} TYPE INCLUDE)").knows_all_headers);
}

TEST(CMakeProject, RenamesACommonTargetOnlyIfEveryMentionIsUnderstood) {
  const std::string code = "add_executable(example e.c)\nadd_subdirectory(example)\ntarget_link_libraries(example m)\n";

  EXPECT_EQ(project_of(code).common_targets.size(), 2);
  EXPECT_THAT(project_of(code + "install(TARGETS example)").common_targets, IsEmpty());
  EXPECT_THAT(project_of(code + "set(x $<TARGET_FILE:example>)").common_targets, IsEmpty());
}

TEST(CMakeProject, GivesUpOnCodeThatWouldTakeTooLong) {
  std::string code = "set(x a)\n";
  for (int i = 0; i < 40; ++i) code += "set(x ${x} ${x})\nforeach(i ${x})\n";

  EXPECT_FALSE(project_of(code).read_whole);
  EXPECT_TRUE(project_of("function(f)\nf()\nendfunction()\nf()\nadd_subdirectory(.)\nif(((((").read_whole);
}

}  // namespace
}  // namespace stax

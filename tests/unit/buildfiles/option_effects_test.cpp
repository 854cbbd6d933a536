#include <gtest/gtest.h>

#include "base/text.h"
#include "buildfiles/cmake_project.h"
#include "buildfiles/guarded_text.h"
#include "package_folder.h"

namespace stax {
namespace {

// `before` and `after` surround the definition of the library.
CMakeProject project_with_option(const std::string& option, const std::string& before, const std::string& after) {
  const PackageFolder folder({{"CMakeLists.txt", "project(a)\noption(" + option + " \"\" ON)\n" + before +
                                                     "\nadd_library(a a.c ${more})\n" + after},
                              {"defined.h.in", "#cmakedefine A_SAMPLES\n"},
                              {"value.h.in", "#define WIDTH @width@\n"},
                              {"plain.h.in", "#define NAME \"@PROJECT_NAME@\"\n"},
                              {"docs/CMakeLists.txt", "add_custom_target(manual ALL)"},
                              {"sub/CMakeLists.txt", "add_definitions(-DSUB)\nadd_executable(sub s.c)"}});
  return read_cmake_project(folder.files(), {.names = {"a"}, .platform = Platform::parse("linux/amd64")});
}

TEST(OptionEffects, AnOptionThatChangesALibraryStaysOn) {
  struct Row {
    std::string before;
    std::string after;
    bool stays_on;
  };
  const auto guarded = [](const std::string& code) { return "if(A_SAMPLES)\n" + code + "\nendif()\n"; };
  const std::string test = "\nadd_test(NAME t COMMAND t)";
  for (const auto& [before, after, stays_on] : std::vector<Row>{
           {"", guarded("target_compile_definitions(a PRIVATE WIDE)"), true},
           {"", guarded("target_compile_options(a PUBLIC -Wall -ffast-math)"), true},
           {"", guarded("target_sources(a PRIVATE wide.c)"), true},
           {"", guarded("target_link_libraries(a m)"), true},
           {"", guarded("add_definitions(-DWIDE)"), true},
           {"", guarded("set(CMAKE_C_FLAGS \"${CMAKE_C_FLAGS} -DWIDE\")"), true},
           {"", guarded("set_property(TARGET a APPEND PROPERTY COMPILE_DEFINITIONS WIDE)"), true},
           {"", guarded("set_source_files_properties(a.c PROPERTIES COMPILE_FLAGS -mavx)"), true},
           {"", guarded("if(HAVE_SSE)\ntarget_compile_definitions(a PRIVATE WIDE)\nendif()"), true},
           {guarded("list(APPEND more wide.c)"), "", true},
           {guarded("add_compile_options(-mavx)"), "", true},
           {"", "if(NOT A_SAMPLES)\nadd_compile_definitions(NARROW)\nendif()", true},
           {"", "target_compile_definitions(a PUBLIC $<$<BOOL:${A_SAMPLES}>:WIDE>)", true},
           {"", "configure_file(defined.h.in config.h)", true},
           {guarded("set(width 4)"), "configure_file(value.h.in config.h)", true},
           {"", guarded("target_compile_definitions(a PUBLIC WIDE)" + test), true},
           {guarded("set(wide ON)"), "if(wide)\ntarget_compile_definitions(a PRIVATE WIDE)\nendif()", true},
           {"", "", false},
           {"", guarded("if(CMAKE_C_COMPILER_ID STREQUAL XL)\nadd_definitions(-qhalt=w)\nendif()"), false},
           {guarded("add_subdirectory(docs)"), "configure_file(defined.h.in config.h)", false},
           {"", "configure_file(plain.h.in config.h)", false},
           {"", guarded("add_subdirectory(sub)"), false},
           {"", guarded("add_compile_options(-O0)\nadd_executable(e e.c)"), false},
           {"", guarded("add_library(copy a.c)\ntarget_compile_definitions(copy PUBLIC OPEN)"), false},
           {"", guarded("target_compile_options(a PRIVATE -Werror -pedantic-errors /WX)"), false},
           {"", guarded("string(APPEND CMAKE_C_FLAGS \" -Werror\")"), false},
           {"", "target_compile_options(a PRIVATE $<$<BOOL:${A_SAMPLES}>:-Wall;-Werror>)", false},
           {"", guarded("set_target_properties(a PROPERTIES C_VISIBILITY_PRESET default)" + test), false},
           {"", guarded("find_package(GTest REQUIRED)\ntarget_link_libraries(a GTest::gtest)" + test), false},
       }) {
    EXPECT_EQ(project_with_option("A_SAMPLES", before, after).options.at(0).extra_off, stays_on ? "" : "OFF")
        << before << after;
  }
}

TEST(OptionEffects, OnlyProgramsWithRequirementsAreAnOptionalPart) {
  const std::string tool = "add_executable(t t.c)\n";
  const std::string png = "find_package(PNG REQUIRED)\n";
  for (const auto& [code, required] : std::vector<std::pair<std::string, std::string>>{
           {png + tool, "PNG"},
           {"find_package(PNG)\nif(NOT PNG_FOUND)\nmessage(FATAL_ERROR no)\nendif()\n" + tool, "PNG"},
           {png + tool + "add_library(helper h.c)\ntarget_link_libraries(t helper)", "PNG"},
           {tool, ""},
           {png, ""},
           {"find_package(PNG)\n" + tool, ""},
           {png + tool + "target_link_libraries(a PNG::PNG)", ""},
           {png + tool + "add_library(b b.c)\ntarget_link_libraries(t b)\ninstall(TARGETS b)", ""},
       }) {
    const auto parts = project_with_option("A_TOOLS", "", "if(A_TOOLS)\n" + code + "\nendif()").optional_parts;
    EXPECT_EQ(parts.empty() ? "" : parts.front().requirements.at(0).name, required) << code;
  }
}

TEST(OptionEffects, MesonsTextTellsWhatAnOptionGuards) {
  for (const auto& [code, changes] : std::vector<std::pair<std::string, bool>>{
           {"if get_option('samples')\n add_project_arguments('-DWIDE', language: 'c')\nendif", true},
           {"wide = get_option('samples')\nif wide\n sources += ['wide.c']\nendif", true},
           {"conf.set10('WIDE', get_option('samples'))", true},
           {"if get_option('samples')\n subdir('samples')\nendif\nconf.set('X', 1)", false},
           {"if get_option('samples')\n executable('e', 'e.c',\n c_args: '-DE')\nendif", false},
           {"if get_option('samples')\n args += '-DOPEN'\n subdir('tests')\nendif", false},
       }) {
    EXPECT_EQ(meson_option_changes_a_library("samples", code), changes) << code;
  }
}

TEST(OptionEffects, AutoconfsTextTellsWhatAFeatureGuards) {
  const std::string conditional = "AM_CONDITIONAL([WIDE], [test $enable_float_samples = yes])";
  for (const auto& [configure, makefile, changes] : std::vector<std::tuple<std::string, std::string, bool>>{
           {"AC_ARG_ENABLE([float-samples], [],\n [], [AC_DEFINE([WIDE])])", "", true},
           {"if test x$enable_float_samples != xno; then\n AC_DEFINE(WIDE)\nfi", "", true},
           {conditional, "if WIDE\nliba_la_SOURCES += wide.c\nendif", true},
           {conditional + "\nAC_DEFINE(OTHER)", "if WIDE\nSUBDIRS += samples\nendif", false},
       }) {
    EXPECT_EQ(autoconf_feature_changes_a_library("float-samples", configure, makefile), changes) << configure;
  }
}

TEST(PlatformVariables, FollowTheTarget) {
  const PackageFolder folder(FileTexts{{"CMakeLists.txt", R"cmake(
      foreach(name WIN32 UNIX APPLE LINUX BSD ANDROID IOS)
        if(${name})
          add_library(${name})
        endif()
      endforeach()
      add_library(${CMAKE_SYSTEM_NAME}))cmake"}});
  for (const auto& [os, expected] : FileTexts{{"windows", "WIN32 Windows"},
                                              {"linux", "UNIX LINUX Linux"},
                                              {"darwin", "UNIX APPLE Darwin"},
                                              {"ios", "UNIX APPLE IOS iOS"},
                                              {"android", "UNIX ANDROID Android"},
                                              {"freebsd", "UNIX BSD FreeBSD"}}) {
    Strings names;
    for (const CMakeTarget& target : read_cmake_project(folder.files(), {.platform = {.os = os}}).targets)
      names.push_back(target.name);
    EXPECT_EQ(join(names, " "), expected);
  }
}

}  // namespace
}  // namespace stax

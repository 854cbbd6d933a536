#pragma once

#include <array>
#include <map>
#include <string>

#include "base/environment.h"
#include "toolchain/binary_format.h"
#include "toolchain/driver.h"

namespace stax {

// What CMake and the environment call things of one language.
struct LanguageNames {
  const char* cmake;
  const char* compiler;
  const char* flags;
  const char* usual_program;
  const char* meson = "";
};
inline constexpr LanguageNames kC{"C", "CC", "CFLAGS", "cc"};
inline constexpr LanguageNames kCxx{"CXX", "CXX", "CXXFLAGS", "c++"};
// A compiler of these is no part of the key. It is in the record of a build that has asked for its language.
inline constexpr auto kOtherLanguages = std::to_array<LanguageNames>({
    {"Fortran", "FC", "FFLAGS", "gfortran", "fortran"},
    {"CUDA", "CUDACXX", "CUDAFLAGS", "nvcc", "cuda"},
    {"HIP", "HIPCXX", "HIPFLAGS", "hipcc"},
    {"OBJC", "OBJC", "OBJCFLAGS", "cc", "objc"},
    {"OBJCXX", "OBJCXX", "OBJCXXFLAGS", "c++", "objcpp"},
    {"ASM_NASM", "ASM_NASM", "ASM_NASMFLAGS", "nasm", "nasm"},
});

struct Compiler {
  Strings command;  // empty if the machine has none for this language
  Strings flags;
  std::string standard;  // as a flag; a CMake build gets the variable instead
  Strings launcher;      // such as ccache
};

// What one configuration is compiled with. A package's build sees nothing else of its consumer.
struct Toolchain {
  const Driver* driver = &gnu_driver();
  Platform platform;
  bool is_cross = false;
  std::string configuration;  // such as Debug; it may be empty
  Compiler c;
  Compiler cxx;
  std::map<std::string, Compiler> others;  // by CMake's names; one without a command is the usual one on PATH
  Strings assembler_flags;                 // beside those of C
  Strings resource_flags;                  // for Windows' resource compiler
  Strings program_link_flags;
  Strings library_link_flags;
  std::map<std::string, std::string> cmake_settings;  // variables that change the result
  std::map<std::string, std::string> cmake_paths;     // and those that only say where things are, such as CMAKE_AR
  // Where the user keeps libraries, for a package that requires one of the machine.
  Strings prefix_path;
  Strings pkg_config_path;
  fs::path project_folder;  // empty if it is not known
  fs::path build_folder;    // likewise

  [[nodiscard]] const BinaryFormat& format() const { return binary_format_of(platform, *driver); }
  // Empty if it is not set.
  [[nodiscard]] std::string path_of(const std::string& variable) const;
  [[nodiscard]] const Compiler& compiler_of(Language language) const { return language == Language::cxx ? cxx : c; }
  // C, unless there is only a compiler of C++.
  [[nodiscard]] Language first_language() const { return c.command.empty() ? Language::cxx : Language::c; }
  // Those of compiling and of linking, without repetition. Empty if there is none.
  [[nodiscard]] Strings sysroots() const;
};

// Finds its compilers, and leaves out the flags that are not for packages. One compiler that is named brings its
// sibling for the other language.
[[nodiscard]] Toolchain completed(Toolchain toolchain, const Environment& environment);

// By the names in CC and CXX, each with `suffix`.
[[nodiscard]] const Driver& driver_from_environment(const Environment& environment, const Platform& platform,
                                                    const std::string& suffix = {});
// From CC, CXX, their flags, CPPFLAGS and LDFLAGS. The flags of `configuration`, which may be empty, follow those.
[[nodiscard]] Toolchain toolchain_from_environment(const Environment& environment, const Platform& platform,
                                                   const std::string& configuration, const fs::path& project_folder);
// The flags that CMake gives a configuration of this name. It is an error if CMake has no such one.
[[nodiscard]] Strings usual_flags_of(const Driver& driver, const std::string& configuration);
// For the tools of a cross build: from CC_FOR_BUILD and its kin.
[[nodiscard]] Toolchain host_toolchain(const Environment& environment, const Toolchain& target);

}  // namespace stax

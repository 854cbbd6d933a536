#pragma once

#include <set>
#include <string>

#include "compile/key.h"

namespace stax {

// Tells what comes with the compiler, the C library and the kernel from other libraries in the same folders.
//
// The machine's package manager knows that: it is all in the packages that hold what the compiler reads for the
// simplest program. In a folder that it does not know, such as a sysroot's, a file counts as the toolchain's unless it
// is named like a separate library.
class ToolchainContents {
 public:
  ToolchainContents(const ProbedToolchain& toolchain, const CompilerProbe& probe, const Strings& library_folders,
                    const Strings& module_folders);

  // `name` is that of a file or folder directly in one of the toolchain's folders of headers.
  [[nodiscard]] bool has_header(const std::string& folder, const std::string& name) const;
  // `file` is the name of a file in a folder that the linker searches.
  [[nodiscard]] bool has_library(const std::string& folder, const std::string& file) const;

 private:
  const ProbedToolchain& toolchain_;
  std::set<std::string, std::less<>> installed_;
  std::set<std::string, std::less<>> separate_;  // libraries, by plain names
};

// The default folders that hold any of the compiler's own headers, in the order of the search. /usr/local/include is
// usually not among them.
[[nodiscard]] Strings toolchain_header_folders(const CompilerIdentity& compiler);
// A build is kept from the machine by a view that is made of symbolic links. Without those, it sees all of the machine.
inline constexpr bool kCanHideMachine = kMakesSymlinks;
// Whether the compiler can be kept from searching its folders. Apple's would lose its frameworks, and MSVC's folders
// hold nothing but the toolchain.
[[nodiscard]] inline bool can_hide_from(const Toolchain& toolchain) {
  return kCanHideMachine && toolchain.driver->family() == Driver::Family::gnu;
}
// Whether CMake's searches have no root to start from, as on Windows without a sysroot.
[[nodiscard]] inline bool searches_all_drives(const Toolchain& toolchain) {
  return kOnWindows && !toolchain.is_cross && toolchain.sysroots().empty();
}

// What a header, a library's file or a module has in common with the others of its library: "z" for libz.a and zlib.h.
[[nodiscard]] std::string plain_name_of(std::string_view file);

}  // namespace stax

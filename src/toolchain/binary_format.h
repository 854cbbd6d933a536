#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

#include "base/file.h"
#include "model/component.h"
#include "model/platform.h"

namespace stax {

class Driver;

// The import library of a DLL counts as a shared library if its name tells that it is one. MSVC's names do not.
enum class BinaryKind : std::uint8_t { none, object, archive, shared_library };

// What a program or a shared library asks of the loader.
struct DynamicSection {
  std::string own_name;  // that its users will ask for
  Strings needed;        // each a name to search for, or a path
  Strings run_path;      // with the file's own folder filled in
};

// How a file that is about to move should find its libraries.
struct Relocation {
  // Given the folders of a run path, and the word for the file's own folder, it gives the new folders.
  std::function<Strings(const Strings& folders, const std::string& origin)> run_path;
  // Whether a library that the file names by this path will be elsewhere then.
  std::function<bool(const fs::path& library)> moves;
};

// How one binary format names, recognises and relocates its files. No other code knows a suffix or a run path, so
// another format takes one more class.
class BinaryFormat {
 public:
  virtual ~BinaryFormat() = default;

  [[nodiscard]] virtual BinaryKind kind_of(std::string_view file_name) const = 0;
  // The name by which the linker finds a library's file: "z" for libz.so.1. Empty if it finds the file by none.
  [[nodiscard]] virtual std::string library_name(std::string_view file_name) const = 0;
  // The reverse: libz.a, or libz.so.
  [[nodiscard]] virtual std::string file_name(BinaryKind kind, std::string_view library) const = 0;
  // Whether a file with these first bytes is a program, a shared library or an object.
  [[nodiscard]] virtual bool recognises(std::string_view head) const = 0;
  [[nodiscard]] virtual DynamicSection dynamic_section(const fs::path& file) const = 0;

  // Without them, the loader looks beside the program.
  [[nodiscard]] virtual bool has_run_paths() const { return true; }
  // Changes a file that has the reserved run path. False if the new one does not fit.
  [[nodiscard]] virtual bool relocate(const fs::path& file, const Relocation& relocation) const = 0;
  // Makes a file loadable again after some of its bytes have been overwritten.
  virtual void renew_signature(const fs::path& /*file*/) const {}
};

// Each program and shared library is linked with this run path, which leaves room for the real one.
[[nodiscard]] std::string reserved_run_path();

[[nodiscard]] const BinaryFormat& elf_format();
[[nodiscard]] const BinaryFormat& mach_o_format();
// These two differ only in the names that they give to libraries. Each reads those of the other.
[[nodiscard]] const BinaryFormat& mingw_format();
[[nodiscard]] const BinaryFormat& msvc_format();
[[nodiscard]] const BinaryFormat& binary_format_of(const Platform& platform, const Driver& driver);
// Null if the file is no program or library.
[[nodiscard]] const BinaryFormat* format_by_contents(const fs::path& file);

// The name of the DLL that an import library stands for. Empty for any other file.
[[nodiscard]] std::string imported_dll(const fs::path& library);
[[nodiscard]] bool has_exports(const fs::path& dll);
// Whether this place of a file holds debug information in MSVC's format.
[[nodiscard]] bool is_codeview(const fs::path& file, std::uint64_t offset);
// Without the suffix that programs have on Windows.
[[nodiscard]] std::string name_of_program(const fs::path& file);
// The reverse: with that suffix, if only such a file is there.
[[nodiscard]] fs::path program_at(const fs::path& path);

// These go by a file's name, in whichever format.
[[nodiscard]] const BinaryFormat& format_by_name(const fs::path& file);
[[nodiscard]] BinaryKind binary_kind_of(const fs::path& file);
[[nodiscard]] std::string name_of_library(const fs::path& file);
[[nodiscard]] inline bool is_archive(const fs::path& file) { return binary_kind_of(file) == BinaryKind::archive; }
[[nodiscard]] inline bool is_object(const fs::path& file) { return binary_kind_of(file) == BinaryKind::object; }
[[nodiscard]] inline bool is_shared_library(const fs::path& file) {
  return binary_kind_of(file) == BinaryKind::shared_library;
}
[[nodiscard]] inline bool is_library(const fs::path& file) { return is_archive(file) || is_shared_library(file); }
// Whether the loader has to be told the folder of this library.
[[nodiscard]] inline bool needs_run_path(const fs::path& file) {
  return is_shared_library(file) && format_by_name(file).has_run_paths();
}
// Whether the linker takes this very file for the name of its library. It does not take libz.so.1.
[[nodiscard]] bool is_found_by_name(const fs::path& file);

[[nodiscard]] inline bool is_shared(const Component& component) {
  return !component.dll.empty() || is_shared_library(component.location);
}

}  // namespace stax

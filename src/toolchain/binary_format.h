#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

#include "base/file.h"
#include "model/description.h"
#include "model/platform.h"

namespace stax {

enum class BinaryKind : std::uint8_t { none, object, archive, shared_library };

// How one binary format names, recognises and relocates its files. No other code knows a suffix or a run path, so
// another format takes one more class.
class BinaryFormat {
 public:
  // Given the folders of a run path, and the word for the file's own folder, it gives the new folders.
  using RunPathEdit = std::function<Strings(const Strings& folders, const std::string& origin)>;

  virtual ~BinaryFormat() = default;

  [[nodiscard]] virtual BinaryKind kind_of(std::string_view file_name) const = 0;
  // The name by which the linker finds a library's file: "z" for libz.so.1. Empty if it finds the file by none.
  [[nodiscard]] virtual std::string library_name(std::string_view file_name) const = 0;
  // The reverse: libz.a, or libz.so.
  [[nodiscard]] virtual std::string file_name(BinaryKind kind, std::string_view library) const = 0;
  // Whether a file with these first bytes is a program, a shared library or an object.
  [[nodiscard]] virtual bool recognises(std::string_view head) const = 0;

  // Each program and shared library is linked with this run path, which leaves room for the real one.
  [[nodiscard]] virtual std::string reserved_run_path() const = 0;
  // Changes the run path of a file that has the reserved one. False if the new one does not fit.
  [[nodiscard]] virtual bool edit_run_path(const fs::path& file, const RunPathEdit& edit) const = 0;
};

[[nodiscard]] const BinaryFormat& elf_format();
[[nodiscard]] const BinaryFormat& mach_o_format();
[[nodiscard]] const BinaryFormat& binary_format_of(const Platform& platform);

// These go by a file's name, in whichever format.
[[nodiscard]] BinaryKind binary_kind_of(const fs::path& file);
[[nodiscard]] std::string name_of_library(const fs::path& file);
[[nodiscard]] inline bool is_archive(const fs::path& file) { return binary_kind_of(file) == BinaryKind::archive; }
[[nodiscard]] inline bool is_object(const fs::path& file) { return binary_kind_of(file) == BinaryKind::object; }
[[nodiscard]] inline bool is_shared_library(const fs::path& file) {
  return binary_kind_of(file) == BinaryKind::shared_library;
}
[[nodiscard]] inline bool is_library(const fs::path& file) { return is_archive(file) || is_shared_library(file); }
// Whether the linker takes this very file for the name of its library. It does not take libz.so.1.
[[nodiscard]] bool is_found_by_name(const fs::path& file);

}  // namespace stax

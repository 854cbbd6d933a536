#include "toolchain/binary_format.h"

#include <fmt/core.h>

#include "base/file_search.h"
#include "base/text.h"
#include "toolchain/driver.h"

namespace stax {

std::string reserved_run_path() { return fmt::format("/proc/stax-rpath/{}/_", std::string(200, '_')); }

const BinaryFormat& binary_format_of(const Platform& platform, const Driver& driver) {
  if (platform.os == "windows") return driver.is_msvc() ? msvc_format() : mingw_format();
  return platform.is_apple() ? mach_o_format() : elf_format();
}

const BinaryFormat* format_by_contents(const fs::path& file) {
  constexpr std::size_t kLongestMagic = 8;
  const std::string head = read_part(file, 0, kLongestMagic);
  for (const BinaryFormat* format : {&elf_format(), &mach_o_format(), &mingw_format()}) {
    if (format->recognises(head)) return format;
  }
  return nullptr;
}

const BinaryFormat& format_by_name(const fs::path& file) {
  const std::string name = to_lower(file.filename().native());
  if (name.ends_with(".dylib")) return mach_o_format();
  if (name.ends_with(".dll") || name.ends_with(".dll.a")) return mingw_format();
  return name.ends_with(".lib") || name.ends_with(".obj") ? msvc_format() : elf_format();
}

BinaryKind binary_kind_of(const fs::path& file) { return format_by_name(file).kind_of(file.filename().native()); }

std::string name_of_library(const fs::path& file) {
  return format_by_name(file).library_name(file.filename().native());
}

bool is_found_by_name(const fs::path& file) {
  const std::string name = name_of_library(file);
  return !name.empty() &&
         to_lower(format_by_name(file).file_name(binary_kind_of(file), name)) == to_lower(file.filename().native());
}

}  // namespace stax

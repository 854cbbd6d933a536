#include "toolchain/binary_format.h"

namespace stax {
namespace {

const BinaryFormat& format_by_name(const fs::path& file) {
  return mach_o_format().kind_of(file.filename().native()) == BinaryKind::shared_library ? mach_o_format()
                                                                                         : elf_format();
}

}  // namespace

const BinaryFormat& binary_format_of(const Platform& platform) {
  return platform.os == "darwin" || platform.os == "ios" ? mach_o_format() : elf_format();
}

BinaryKind binary_kind_of(const fs::path& file) { return format_by_name(file).kind_of(file.filename().native()); }

std::string name_of_library(const fs::path& file) {
  return format_by_name(file).library_name(file.filename().native());
}

bool is_found_by_name(const fs::path& file) {
  return format_by_name(file).file_name(binary_kind_of(file), name_of_library(file)) == file.filename();
}

}  // namespace stax

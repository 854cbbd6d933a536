#include <fmt/core.h>

#include "toolchain/binary_format.h"

namespace stax {
namespace {

// Only shared libraries are named otherwise than under ELF. Run paths stay as the linker wrote them.
class MachO final : public BinaryFormat {
 public:
  [[nodiscard]] BinaryKind kind_of(std::string_view file_name) const override {
    if (file_name.ends_with(".dylib")) return BinaryKind::shared_library;
    const BinaryKind kind = elf_format().kind_of(file_name);
    return kind == BinaryKind::shared_library ? BinaryKind::none : kind;
  }

  [[nodiscard]] std::string library_name(std::string_view file_name) const override {
    if (kind_of(file_name) != BinaryKind::shared_library) return elf_format().library_name(file_name);
    return file_name.starts_with("lib") ? std::string(file_name.substr(3, file_name.rfind('.') - 3)) : "";
  }

  [[nodiscard]] std::string file_name(BinaryKind kind, std::string_view library) const override {
    return fmt::format("lib{}.{}", library, kind == BinaryKind::shared_library ? "dylib" : "a");
  }

  [[nodiscard]] bool recognises(std::string_view head) const override { return head.starts_with("\xcf\xfa\xed\xfe"); }

  [[nodiscard]] std::string reserved_run_path() const override { return "@loader_path/../lib"; }

  [[nodiscard]] bool edit_run_path(const fs::path& /*file*/, const RunPathEdit& /*edit*/) const override {
    return true;
  }
};

}  // namespace

const BinaryFormat& mach_o_format() {
  static const MachO format;
  return format;
}

}  // namespace stax

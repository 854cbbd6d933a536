#include <fmt/core.h>

#include <algorithm>

#include "base/file_search.h"
#include "base/text.h"
#include "toolchain/binary_format.h"

namespace stax {
namespace {

// The table of dynamic strings is near the start of a file.
constexpr std::size_t kLongestElfHead = std::size_t{16} << 20U;

class Elf final : public BinaryFormat {
 public:
  [[nodiscard]] BinaryKind kind_of(std::string_view file_name) const override {
    if (file_name.ends_with(".o")) return BinaryKind::object;
    if (file_name.ends_with(".a")) return BinaryKind::archive;
    const std::size_t version = file_name.find(".so.");
    const bool is_versioned =
        version != std::string_view::npos && file_name.find_first_not_of("0123456789.", version + 3) == file_name.npos;
    return file_name.ends_with(".so") || is_versioned ? BinaryKind::shared_library : BinaryKind::none;
  }

  [[nodiscard]] std::string library_name(std::string_view file_name) const override {
    const BinaryKind kind = kind_of(file_name);
    if (!file_name.starts_with("lib") || kind == BinaryKind::none || kind == BinaryKind::object) return {};
    return std::string(file_name.substr(3, std::min(file_name.find(".so."), file_name.rfind('.')) - 3));
  }

  [[nodiscard]] std::string file_name(BinaryKind kind, std::string_view library) const override {
    return fmt::format("lib{}.{}", library, kind == BinaryKind::shared_library ? "so" : "a");
  }

  [[nodiscard]] bool recognises(std::string_view head) const override { return head.starts_with("\177ELF"); }

  [[nodiscard]] std::string reserved_run_path() const override {
    return fmt::format("/proc/stax-rpath/{}/_", std::string(200, '_'));
  }

  // The text is replaced where it stands, so that nothing else in the file moves.
  [[nodiscard]] bool edit_run_path(const fs::path& file, const RunPathEdit& edit) const override {
    const std::string head = read_part(file, 0, kLongestElfHead);
    const std::size_t at = head.find(reserved_run_path());
    if (at == std::string::npos) return true;
    const std::size_t start = head.rfind('\0', at) + 1;
    const std::string_view old(head.c_str() + start);
    const std::vector<std::string_view> parts = split(old, ':');
    Strings folders(parts.begin(), parts.end());
    if (std::erase(folders, reserved_run_path()) == 0) return true;
    std::erase(folders, "");
    std::string text = join(edit(folders, "$ORIGIN"), ":");
    // The linker may have let a symbol's name share the last characters.
    const std::size_t room = old.rfind('/');
    if (text.size() >= room) return false;
    text.resize(room, '\0');
    overwrite_part(file, start, text);
    return true;
  }
};

}  // namespace

const BinaryFormat& elf_format() {
  static const Elf format;
  return format;
}

}  // namespace stax

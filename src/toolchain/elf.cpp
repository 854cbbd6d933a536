#include <fmt/core.h>

#include <algorithm>

#include "base/file_search.h"
#include "base/text.h"
#include "toolchain/binary_file.h"
#include "toolchain/binary_format.h"

namespace stax {
namespace {

// The table of dynamic strings is near the start of a file.
constexpr std::size_t kLongestElfHead = std::size_t{16} << 20U;

// The offsets and the tags are those of <elf.h>.
class ElfReader {
 public:
  explicit ElfReader(const fs::path& path)
      : file_(path, BinaryFile(path).number(5, 1) == 2), word_(file_.number(4, 1) == 2 ? 8 : 4) {
    const std::uint64_t table = file_.number(24 + word_, word_);
    const std::uint64_t entry_size = file_.number(30 + (3 * word_), 2);
    for (std::uint64_t i = 0; i < file_.number(32 + (3 * word_), 2); ++i) {
      const std::uint64_t at = table + (i * entry_size);
      segments_.push_back({file_.number(at, 4), word_at(at, 1), word_at(at, 2), word_at(at, 4)});
    }
  }

  // The texts of the dynamic section that have this tag.
  [[nodiscard]] Strings texts(std::uint64_t tag) const {
    constexpr std::uint64_t kStringTable = 5;
    Strings found;
    for (const std::uint64_t table : values(kStringTable)) {
      for (const std::uint64_t text : values(tag)) found.push_back(file_.text(offset_of(table) + text));
    }
    return found;
  }

 private:
  struct Segment {
    std::uint64_t type;
    std::uint64_t offset;
    std::uint64_t address;
    std::uint64_t size;
  };
  static constexpr std::uint64_t kLoaded = 1;
  static constexpr std::uint64_t kDynamic = 2;

  [[nodiscard]] std::uint64_t word_at(std::uint64_t start, std::uint64_t index) const {
    return file_.number(start + (index * word_), word_);
  }

  [[nodiscard]] std::vector<std::uint64_t> values(std::uint64_t tag) const {
    std::vector<std::uint64_t> found;
    const auto dynamic = std::ranges::find(segments_, kDynamic, &Segment::type);
    if (dynamic == segments_.end()) return found;
    for (std::uint64_t at = dynamic->offset; at < dynamic->offset + dynamic->size && word_at(at, 0) != 0;
         at += 2 * word_) {
      if (word_at(at, 0) == tag) found.push_back(word_at(at, 1));
    }
    return found;
  }

  [[nodiscard]] std::uint64_t offset_of(std::uint64_t address) const {
    for (const Segment& segment : segments_) {
      if (segment.type == kLoaded && address - segment.address < segment.size)
        return segment.offset + address - segment.address;
    }
    throw file_.damaged();
  }

  BinaryFile file_;
  std::size_t word_;
  std::vector<Segment> segments_;
};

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

  [[nodiscard]] DynamicSection dynamic_section(const fs::path& file) const override {
    constexpr std::uint64_t kNeeded = 1;
    constexpr std::uint64_t kSoname = 14;
    constexpr std::uint64_t kRpath = 15;
    constexpr std::uint64_t kRunpath = 29;
    const ElfReader reader(file);
    DynamicSection section{.own_name = join(reader.texts(kSoname), ""), .needed = reader.texts(kNeeded)};
    const std::string origin = file.parent_path();
    for (const std::uint64_t tag : {kRpath, kRunpath}) {
      for (const std::string& folders : reader.texts(tag)) {
        for (const std::string_view folder : split(folders, ':'))
          section.run_path.push_back(replace_all(replace_all(folder, "${ORIGIN}", origin), "$ORIGIN", origin));
      }
    }
    return section;
  }

  // The text is replaced where it stands, so that nothing else in the file moves.
  [[nodiscard]] bool relocate(const fs::path& file, const Relocation& relocation) const override {
    const std::string head = read_part(file, 0, kLongestElfHead);
    const std::size_t at = head.find(reserved_run_path());
    if (at == std::string::npos) return true;
    const std::size_t start = head.rfind('\0', at) + 1;
    const std::string_view old(head.c_str() + start);
    const std::vector<std::string_view> parts = split(old, ':');
    Strings folders(parts.begin(), parts.end());
    if (std::erase(folders, reserved_run_path()) == 0) return true;
    std::erase(folders, "");
    std::string text = join(relocation.run_path(folders, "$ORIGIN"), ":");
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

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "base/file_search.h"
#include "base/text.h"
#include "toolchain/archive_members.h"
#include "toolchain/binary_file.h"
#include "toolchain/binary_format.h"

// The offsets are those of Microsoft's "PE Format".
namespace stax {
namespace {

struct CoffSection {
  std::string name;
  std::uint64_t address = 0;
  std::uint64_t size = 0;
  std::uint64_t offset = 0;
};

std::vector<CoffSection> section_table(const BinaryFile& file, std::uint64_t at, std::uint64_t count) {
  std::vector<CoffSection> sections;
  for (; sections.size() < count; at += 40)
    sections.push_back({file.bytes(at, 8), file.number(at + 12, 4), file.number(at + 16, 4), file.number(at + 20, 4)});
  return sections;
}

// None if no COFF header starts there. /bigobj writes a longer one.
std::vector<CoffSection> coff_sections(const BinaryFile& file, std::uint64_t header) {
  constexpr std::array<std::uint64_t, 5> kMachines{0x14c, 0x1c4, 0x8664, 0xa641, 0xaa64};
  if (file.number(header, 6) == 0x2ffff0000) return section_table(file, header + 56, file.number(header + 44, 4));
  if (std::ranges::count(kMachines, file.number(header, 2)) == 0) return {};
  return section_table(file, header + 20 + file.number(header + 16, 2), file.number(header + 2, 2));
}

struct ImportTable {
  std::uint64_t directory;
  std::uint64_t entry_size;
  std::uint64_t name_field;
};
// The second has the DLLs that are loaded on first use.
constexpr auto kImportTables = std::to_array<ImportTable>({{1, 20, 12}, {13, 32, 4}});

// The address of one of a program's tables. Zero if it has none.
std::uint64_t data_directory(const BinaryFile& file, std::uint64_t index) {
  const std::uint64_t signature = file.number(0x3c, 4);
  if (file.bytes(signature, 2) != "PE") return 0;
  const std::uint64_t optional_header = signature + 24;
  const std::uint64_t directories = optional_header + (file.number(optional_header, 2) == 0x20b ? 112 : 96);
  return index < file.number(directories - 4, 4) ? file.number(directories + (8 * index), 4) : 0;
}

Strings imports_of(const BinaryFile& file) {
  const std::vector<CoffSection> sections = coff_sections(file, file.number(0x3c, 4) + 4);
  const auto offset_of = [&](std::uint64_t address) {
    for (const CoffSection& section : sections) {
      if (address - section.address < section.size) return section.offset + address - section.address;
    }
    throw file.damaged();
  };
  Strings names;
  for (const ImportTable& table : kImportTables) {
    const std::uint64_t address = data_directory(file, table.directory);
    if (address == 0) continue;
    for (std::uint64_t at = offset_of(address) + table.name_field; file.number(at, 4) != 0; at += table.entry_size)
      add_unique(names, {file.text(offset_of(file.number(at, 4)))});
  }
  return names;
}

// Nothing if the member of an archive is no part of an import library. Empty if another part has the name.
std::optional<std::string> dll_in_member(const BinaryFile& file, std::uint64_t member) {
  // MSVC and LLVM write a short form, with the names of one symbol and of its DLL.
  if (file.number(member, 6) == 0xffff0000) return file.text(member + 20 + file.text(member + 20).size() + 1);
  std::optional<std::string> dll;
  for (const CoffSection& section : coff_sections(file, member)) {
    if (!section.name.starts_with(".idata$")) continue;
    dll = section.offset == 0 ? "" : file.text(member + section.offset).substr(0, section.size);
    if (to_lower(*dll).ends_with(".dll")) break;
    dll->clear();
  }
  return dll;
}

class PortableExecutable final : public BinaryFormat {
 public:
  explicit PortableExecutable(bool has_msvc_names) : has_msvc_names_(has_msvc_names) {}

  [[nodiscard]] BinaryKind kind_of(std::string_view file_name) const override {
    const std::string name = to_lower(file_name);
    if (name.ends_with(".o") || name.ends_with(".obj")) return BinaryKind::object;
    if (name.ends_with(".dll") || name.ends_with(".dll.a")) return BinaryKind::shared_library;
    return name.ends_with(".a") || name.ends_with(".lib") ? BinaryKind::archive : BinaryKind::none;
  }

  // A DLL is linked through its import library.
  [[nodiscard]] std::string library_name(std::string_view file_name) const override {
    const auto without = [&](std::string_view suffix) { return file_name.substr(0, file_name.size() - suffix.size()); };
    if (to_lower(file_name).ends_with(".lib")) return std::string(without(".lib"));
    if (!file_name.ends_with(".dll.a")) return file_name.ends_with(".a") ? elf_format().library_name(file_name) : "";
    return std::string(without(".dll.a").substr(file_name.starts_with("lib") ? 3 : 0));
  }

  [[nodiscard]] std::string file_name(BinaryKind kind, std::string_view library) const override {
    if (has_msvc_names_) return fmt::format("{}.lib", library);
    return fmt::format("lib{}.{}", library, kind == BinaryKind::shared_library ? "dll.a" : "a");
  }

  [[nodiscard]] bool recognises(std::string_view head) const override { return head.starts_with("MZ"); }

  [[nodiscard]] DynamicSection dynamic_section(const fs::path& file) const override {
    return {.own_name = file.filename(), .needed = imports_of(BinaryFile(file))};
  }

  [[nodiscard]] bool has_run_paths() const override { return false; }
  [[nodiscard]] bool relocate(const fs::path& /*file*/, const Relocation& /*relocation*/) const override {
    return true;
  }

 private:
  bool has_msvc_names_;
};

}  // namespace

const BinaryFormat& mingw_format() {
  static const PortableExecutable format(/*has_msvc_names=*/false);
  return format;
}

const BinaryFormat& msvc_format() {
  static const PortableExecutable format(/*has_msvc_names=*/true);
  return format;
}

std::string imported_dll(const fs::path& library) {
  std::optional<std::string> dll;
  visit_members(library, [&](const ArchivedObject& member) {
    dll = dll_in_member(BinaryFile(library), member.offset);
    return dll == "";
  });
  return fs::path(dll.value_or("")).filename();
}

bool has_exports(const fs::path& dll) { return data_directory(BinaryFile(dll), 0) != 0; }

bool is_codeview(const fs::path& file, std::uint64_t offset) {
  if (file.extension() == ".pdb") return true;
  std::optional<std::uint64_t> object = is_object(file) ? std::optional<std::uint64_t>(0) : std::nullopt;
  visit_members(file, [&](const ArchivedObject& member) {
    if (member.offset <= offset && offset - member.offset < member.size) object = member.offset;
    return member.offset + member.size <= offset;
  });
  return object && std::ranges::any_of(coff_sections(BinaryFile(file), *object), [&](const CoffSection& section) {
           return section.name.starts_with(".debug$") && offset - *object - section.offset < section.size;
         });
}

std::string name_of_program(const fs::path& file) {
  return to_lower(file.extension().native()) == ".exe" ? file.stem() : file.filename();
}

fs::path program_at(const fs::path& path) {
  const fs::path with_suffix = path.string() + ".exe";
  std::error_code absent;
  return !fs::is_regular_file(path, absent) && fs::is_regular_file(with_suffix, absent) ? with_suffix : path;
}

}  // namespace stax

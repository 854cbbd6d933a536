#include <fmt/core.h>
#include <stax/digest.h>

#include <algorithm>

#include "base/file_search.h"
#include "base/text.h"
#include "toolchain/binary_file.h"
#include "toolchain/binary_format.h"

// The numbers are those of Apple's <mach-o/loader.h>, <mach-o/fat.h> and <kern/cs_blobs.h>.
namespace stax {
namespace {

constexpr std::string_view kMachMagic = "\xcf\xfa\xed\xfe";
constexpr std::string_view kUniversalMagic = "\xca\xfe\xba\xbe";
constexpr std::uint64_t kMachHeaderSize = 32;
constexpr std::string_view kRunPathPrefix = "@rpath/";
constexpr std::string_view kLoaderPath = "@loader_path";

std::string little_endian(std::uint64_t number) {
  std::string bytes;
  for (; bytes.size() < 4; number >>= 8U) bytes += static_cast<char>(number & 0xffU);
  return bytes;
}

struct LoadCommand {
  static constexpr std::uint64_t kLoad = 0xc;
  static constexpr std::uint64_t kOwnName = 0xd;
  static constexpr std::uint64_t kSegment = 0x19;
  static constexpr std::uint64_t kSignature = 0x1d;
  static constexpr std::uint64_t kLoadWeakly = 0x80000018;
  static constexpr std::uint64_t kRunPath = 0x8000001c;
  static constexpr std::uint64_t kReexport = 0x8000001f;
  static constexpr std::uint64_t kLoadUpward = 0x80000023;

  std::uint64_t type = 0;
  std::uint64_t offset = 0;  // in the file, as it was read
  std::string fields;        // all between the size and the path
  std::string path;

  [[nodiscard]] bool loads() const {
    return type == kLoad || type == kLoadWeakly || type == kReexport || type == kLoadUpward;
  }
  [[nodiscard]] bool has_path() const { return loads() || type == kOwnName || type == kRunPath; }

  [[nodiscard]] std::string bytes() const {
    std::string body = fields + path;
    if (has_path()) body.append(8 - (body.size() % 8), '\0');
    return little_endian(type) + little_endian(body.size() + 8) + body;
  }
};

// The code for one processor. A universal binary has several.
class Slice {
 public:
  Slice(const fs::path& path, std::uint64_t start) : path_(path), file_(path), start_(start) {
    std::uint64_t at = start + kMachHeaderSize;
    for (std::uint64_t left = file_.number(start + 16, 4); left > 0; --left) {
      const std::uint64_t size = file_.number(at + 4, 4);
      LoadCommand& command = commands.emplace_back(LoadCommand{.type = file_.number(at, 4), .offset = at});
      const std::uint64_t end_of_fields = command.has_path() ? file_.number(at + 8, 4) : size;
      if (end_of_fields < 8 || end_of_fields > size) throw file_.damaged();
      command.fields = file_.bytes(at + 8, end_of_fields - 8);
      if (command.has_path()) command.path = file_.text(at + end_of_fields);
      at += size;
    }
  }

  // False if the commands no longer fit before the code.
  [[nodiscard]] bool write_commands() const {
    std::string bytes;
    for (const LoadCommand& command : commands) bytes += command.bytes();
    if (kMachHeaderSize + bytes.size() > first_section()) return false;
    const std::string counts = little_endian(commands.size()) + little_endian(bytes.size());
    bytes.resize(std::max<std::size_t>(bytes.size(), file_.number(start_ + 20, 4)), '\0');
    overwrite_part(path_, start_ + kMachHeaderSize, bytes);
    overwrite_part(path_, start_ + 16, counts);
    return true;
  }

  // Linkers sign code for arm64 with nothing but a hash of each page, and the kernel refuses it if one is wrong.
  void renew_signature() const {
    constexpr std::uint64_t kCodeDirectory = 0xfade0c02;
    const auto command = std::ranges::find(commands, LoadCommand::kSignature, &LoadCommand::type);
    if (command == commands.end()) return;
    const BinaryFile blobs(path_, /*is_big_endian=*/true);
    const std::uint64_t index = start_ + file_.number(command->offset + 8, 4);
    for (std::uint64_t i = 0; i < blobs.number(index + 8, 4); ++i) {
      const std::uint64_t blob = index + blobs.number(index + 16 + (8 * i), 4);
      if (blobs.number(blob, 4) == kCodeDirectory) renew_hashes(blobs, blob);
    }
  }

  std::vector<LoadCommand> commands;

 private:
  [[nodiscard]] std::uint64_t first_section() const {
    std::uint64_t first = fs::file_size(path_) - start_;
    for (const LoadCommand& command : commands) {
      const std::uint64_t count = command.type == LoadCommand::kSegment ? file_.number(command.offset + 64, 4) : 0;
      for (std::uint64_t i = 0; i < count; ++i) {
        if (const std::uint64_t offset = file_.number(command.offset + 72 + (80 * i) + 48, 4); offset != 0)
          first = std::min(first, offset);
      }
    }
    return first;
  }

  void renew_hashes(const BinaryFile& blobs, std::uint64_t directory) const {
    constexpr std::uint64_t kSha256 = 2;
    const std::uint64_t page_bits = blobs.number(directory + 39, 1);
    if (blobs.number(directory + 37, 1) != kSha256 || page_bits == 0 || page_bits >= 32) {
      throw Error(ErrorKind::unusable, path_.filename().string() + " is signed in a way that stax cannot renew",
                  "write `build: subproject` in its package's entry");
    }
    const std::uint64_t page = std::uint64_t{1} << page_bits;
    const std::uint64_t signed_size = blobs.number(directory + 32, 4);
    std::string hashes;
    for (std::uint64_t at = 0; at < signed_size; at += page) {
      const std::string hex = Digest::of(file_.bytes(start_ + at, std::min(page, signed_size - at))).hex();
      for (std::size_t i = 0; i < hex.size(); i += 2)
        hashes += static_cast<char>(std::stoi(hex.substr(i, 2), nullptr, 16));
    }
    overwrite_part(path_, directory + blobs.number(directory + 16, 4), hashes);
  }

  fs::path path_;
  BinaryFile file_;
  std::uint64_t start_;
};

std::vector<Slice> slices_of(const fs::path& path) {
  const BinaryFile file(path, /*is_big_endian=*/true);
  if (file.bytes(0, 4) == kMachMagic) return {Slice(path, 0)};
  std::vector<Slice> slices;
  for (std::uint64_t i = 0; i < file.number(4, 4); ++i) {
    // A universal archive has the same header.
    if (const std::uint64_t start = file.number(16 + (20 * i), 4); file.bytes(start, 4) == kMachMagic)
      slices.emplace_back(path, start);
  }
  return slices;
}

// A library that moves is found by way of the run path, and so is the file itself. False if stax has not linked it.
bool relocate_commands(std::vector<LoadCommand>& commands, const Relocation& relocation) {
  Strings folders;
  for (const LoadCommand& command : commands) {
    if (command.type == LoadCommand::kRunPath) folders.push_back(command.path);
  }
  if (std::erase(folders, reserved_run_path()) == 0) return false;
  std::erase_if(commands, [](const LoadCommand& command) { return command.type == LoadCommand::kRunPath; });
  for (LoadCommand& command : commands) {
    const fs::path library = command.path;
    if (!command.has_path() || command.path.starts_with('@')) continue;
    if (command.loads() && library.is_absolute() && !relocation.moves(library)) continue;
    if (command.loads() && library.is_absolute()) add_unique(folders, {library.parent_path()});
    command.path = std::string(kRunPathPrefix) + library.filename().string();
  }
  for (const std::string& folder : relocation.run_path(folders, std::string(kLoaderPath)))
    commands.push_back({.type = LoadCommand::kRunPath, .fields = little_endian(12), .path = folder});
  return true;
}

class MachO final : public BinaryFormat {
 public:
  [[nodiscard]] BinaryKind kind_of(std::string_view file_name) const override {
    if (file_name.ends_with(".dylib")) return BinaryKind::shared_library;
    const BinaryKind kind = elf_format().kind_of(file_name);
    return kind == BinaryKind::shared_library ? BinaryKind::none : kind;
  }

  [[nodiscard]] std::string library_name(std::string_view file_name) const override {
    if (kind_of(file_name) == BinaryKind::archive) return elf_format().library_name(file_name);
    const bool is_library = file_name.starts_with("lib") && file_name.ends_with(".dylib");
    return is_library ? std::string(file_name.substr(3, file_name.rfind('.') - 3)) : "";
  }

  [[nodiscard]] std::string file_name(BinaryKind kind, std::string_view library) const override {
    return fmt::format("lib{}.{}", library, kind == BinaryKind::shared_library ? "dylib" : "a");
  }

  // Java's classes start like a universal binary, and have a larger number in place of the count of its slices.
  [[nodiscard]] bool recognises(std::string_view head) const override {
    constexpr char kMostSlices = 16;
    return head.starts_with(kMachMagic) ||
           (head.starts_with(kUniversalMagic) && head.size() >= 8 && head[7] > 0 && head[7] < kMostSlices);
  }

  [[nodiscard]] DynamicSection dynamic_section(const fs::path& file) const override {
    const auto filled_in = [&](std::string path) {
      for (const std::string_view word : {kLoaderPath, std::string_view("@executable_path")})
        path = replace_all(path, word, file.parent_path().native());
      return path;
    };
    DynamicSection section;
    for (const Slice& slice : slices_of(file)) {
      for (const LoadCommand& command : slice.commands) {
        if (command.type == LoadCommand::kOwnName) section.own_name = command.path;
        if (command.type == LoadCommand::kRunPath) add_unique(section.run_path, {filled_in(command.path)});
        if (command.loads()) add_unique(section.needed, {filled_in(replace_all(command.path, kRunPathPrefix, ""))});
      }
    }
    return section;
  }

  [[nodiscard]] bool relocate(const fs::path& file, const Relocation& relocation) const override {
    bool has_changed = false;
    for (Slice& slice : slices_of(file)) {
      if (!relocate_commands(slice.commands, relocation)) continue;
      if (!slice.write_commands()) return false;
      has_changed = true;
    }
    if (has_changed) renew_signature(file);
    return true;
  }

  void renew_signature(const fs::path& file) const override {
    for (const Slice& slice : slices_of(file)) slice.renew_signature();
  }
};

}  // namespace

const BinaryFormat& mach_o_format() {
  static const MachO format;
  return format;
}

}  // namespace stax

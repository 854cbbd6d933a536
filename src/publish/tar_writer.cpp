#include "publish/tar_writer.h"

#include <fmt/core.h>

#include <numeric>
#include <utility>

namespace stax {
namespace {

constexpr std::size_t kRecordBytes = 512;
constexpr std::size_t kBlockBytes = std::size_t{128} << 10U;
constexpr std::size_t kNameBytes = 100;
constexpr std::size_t kChecksumOffset = 148;

std::string text_field(std::string_view text, std::size_t width) {
  std::string field(text);
  field.resize(width);
  return field;
}

// A number with too many octal digits is written in base 256, behind a mark.
std::string number_field(std::uint64_t number, std::size_t width) {
  const std::string octal = fmt::format("{:0{}o}", number, width - 1);
  if (octal.size() < width) return text_field(octal, width);
  std::string field = text_field("\x80", width);
  for (auto byte = field.rbegin(); number != 0; ++byte, number >>= 8U) *byte = static_cast<char>(number & 0xFFU);
  return field;
}

}  // namespace

struct TarWriter::Header {
  char type = '0';
  std::string_view path;
  std::string_view target;
  unsigned mode = 0;
  std::uint64_t size = 0;
  std::string_view user;
  std::string_view group;
};

void TarWriter::add_folder(const std::string& path) { add({.type = '5', .path = path + '/', .mode = 0755}); }

void TarWriter::add_symlink(const std::string& path, const std::string& target) {
  add({.type = '2', .path = path, .target = target, .mode = 0755});
}

void TarWriter::start_file(const std::string& path, std::uint64_t size, bool executable) {
  add({.path = path, .mode = executable ? 0755U : 0644U, .size = size});
}

void TarWriter::write(std::string_view bytes) {
  while (!bytes.empty()) {
    const std::string_view part = bytes.substr(0, kBlockBytes - block_.size());
    block_ += part;
    bytes.remove_prefix(part.size());
    if (block_.size() < kBlockBytes) continue;
    layer_.write(block_);
    block_.clear();
  }
}

void TarWriter::finish() {
  fill_record();
  write(std::string(2 * kRecordBytes, '\0'));
  if (!block_.empty()) layer_.write(block_);
}

// A name that does not fit goes first, as the content of a member of its own.
void TarWriter::add(const Header& header) {
  for (const auto& [type, name] : {std::pair('K', header.target), std::pair('L', header.path)}) {
    if (name.size() <= kNameBytes) continue;
    write_header({.type = type,
                  .path = "././@LongLink",
                  .target = header.target,
                  .size = name.size() + 1,
                  .user = "root",
                  .group = "wheel"});
    write(text_field(name, name.size() + 1));
  }
  write_header(header);
}

void TarWriter::write_header(const Header& header) {
  std::string record = text_field(header.path, kNameBytes) + number_field(header.mode, 8) + number_field(0, 8) +
                       number_field(0, 8) + number_field(header.size, 12) + number_field(0, 12) + std::string(8, ' ') +
                       header.type + text_field(header.target, kNameBytes) + text_field("ustar  ", 8) +
                       text_field(header.user, 32) + text_field(header.group, 32);
  const auto add_byte = [](unsigned sum, char byte) { return sum + static_cast<unsigned char>(byte); };
  record.replace(kChecksumOffset, 7, number_field(std::accumulate(record.begin(), record.end(), 0U, add_byte), 7));
  fill_record();
  write(text_field(record, kRecordBytes));
}

void TarWriter::fill_record() {
  write(std::string((kRecordBytes - block_.size() % kRecordBytes) % kRecordBytes, '\0'));
}

}  // namespace stax

#include "bazel/archives.h"

#include <fmt/core.h>

#include <charconv>
#include <cstdint>
#include <map>
#include <vector>

#include "base/temporary.h"
#include "base/text.h"
#include "toolchain/binary_format.h"

namespace stax {
namespace {

constexpr std::string_view kArchiveMagic = "!<arch>\n";
constexpr std::size_t kMemberHeaderSize = 60;
constexpr std::size_t kNameSize = 16;
constexpr std::size_t kSizeAt = 48;
constexpr std::size_t kWord = 4;

std::size_t big_endian_at(std::string_view bytes, std::size_t at) {
  std::size_t value = 0;
  for (const char byte : bytes.substr(at, kWord)) value = (value << 8U) | static_cast<unsigned char>(byte);
  return value;
}

void append_big_endian(std::string& bytes, std::size_t value) {
  for (const unsigned shift : {24U, 16U, 8U, 0U}) bytes += static_cast<char>((value >> shift) & 0xffU);
}

void append_member(std::string& archive, std::string_view name, std::string_view content) {
  archive += fmt::format("{:<16}{:<12}{:<6}{:<6}{:<8}{:<10}`\n", name, 0, 0, 0, 644, content.size());
  archive += content;
  if (content.size() % 2 != 0) archive += '\n';
}

class ArchiveMerger {
 public:
  [[nodiscard]] bool add(std::string_view archive) {
    if (!archive.starts_with(kArchiveMagic)) return false;
    std::string_view index;
    std::string_view long_names;
    std::map<std::size_t, std::size_t> moved;  // from each member's place there to that among members_
    for (std::size_t at = kArchiveMagic.size(); at + kMemberHeaderSize <= archive.size();) {
      const std::string_view name = trim(archive.substr(at, kNameSize));
      const std::size_t size = number_in(archive.substr(at + kSizeAt, kMemberHeaderSize - kSizeAt));
      const std::string_view content = archive.substr(at + kMemberHeaderSize, size);
      if (content.size() != size) return false;
      if (name == "/") {
        index = content;
      } else if (name == "//") {
        long_names = content;
      } else {
        moved[at] = members_.size();
        append_member(members_, short_name_for(name, long_names), content);
      }
      at += kMemberHeaderSize + size + size % 2;
    }
    return moved.empty() || add_symbols(index, moved);
  }

  [[nodiscard]] std::optional<std::string> finish() const {
    const std::size_t index_size = kWord * (places_.size() + 1) + symbols_.size();
    const std::size_t start = kArchiveMagic.size() + kMemberHeaderSize + index_size + index_size % 2;
    if (start + members_.size() > UINT32_MAX) return std::nullopt;
    std::string index;
    append_big_endian(index, places_.size());
    for (const std::size_t place : places_) append_big_endian(index, start + place);
    index += symbols_;
    index.resize(index_size + index_size % 2);
    std::string archive(kArchiveMagic);
    append_member(archive, "/", index);
    return archive + members_;
  }

 private:
  static std::size_t number_in(std::string_view text) {
    std::size_t number = 0;
    std::from_chars(text.data(), text.data() + text.size(), number);
    return number;
  }

  // A linker only shows the name, and does not mind if two members share one.
  static std::string short_name_for(std::string_view name, std::string_view long_names) {
    if (name.starts_with('/')) name = long_names.substr(std::min(number_in(name.substr(1)), long_names.size()));
    name = name.substr(0, std::min(name.find('/'), kNameSize - 1));
    return name.empty() ? "object/" : fmt::format("{}/", name);
  }

  [[nodiscard]] bool add_symbols(std::string_view index, const std::map<std::size_t, std::size_t>& moved) {
    const std::size_t count = big_endian_at(index, 0);
    if (index.size() < kWord * (count + 1)) return false;
    std::string_view names = index.substr(kWord * (count + 1));
    for (std::size_t i = 1; i <= count; ++i) {
      const auto place = moved.find(big_endian_at(index, kWord * i));
      if (place == moved.end() || names.empty()) return false;
      places_.push_back(place->second);
      const auto [name, rest] = split_once(names, '\0');
      symbols_.append(name) += '\0';
      names = rest;
    }
    return true;
  }

  std::string members_;
  std::vector<std::size_t> places_;  // of each symbol's member
  std::string symbols_;
};

}  // namespace

std::optional<std::string> merged_archive(std::span<const std::string> archives) {
  ArchiveMerger merger;
  for (const std::string& archive : archives) {
    if (!merger.add(archive)) return std::nullopt;
  }
  return merger.finish();
}

std::string whole_library(const std::string& archive, const BazelFiles& files, const fs::path& repository) {
  // Bazel goes by this ending.
  std::string label = "stax/whole" / fs::path(archive).replace_extension(".lo");
  update_file(repository / label, files.inputs.read(files.sources.at(archive)).value_or(""));
  return label;
}

Strings libraries_in_any_order(const Strings& libraries, const BazelFiles& files, const fs::path& repository,
                               const std::string& target) {
  Strings archives;
  Strings labels;
  Strings shared;
  for (const std::string& library : libraries) {
    add_unique(is_shared_library(library) ? shared : labels, files.labels_of_library(library));
    if (!is_shared_library(library)) archives.push_back(library);
  }
  if (archives.size() > 1) {
    for (std::string& archive : archives) archive = files.inputs.read(files.sources.at(archive)).value_or("");
    if (const auto merged = merged_archive(archives)) {
      labels = {fmt::format("stax/merged/lib{}.a", target)};
      update_file(repository / labels.front(), *merged);
    }
  }
  append(labels, shared);
  return labels;
}

}  // namespace stax

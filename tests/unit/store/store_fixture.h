#pragma once

#include <archive.h>
#include <archive_entry.h>
#include <gmock/gmock.h>

#include <atomic>
#include <map>
#include <string>
#include <vector>

#include "base/temporary.h"
#include "store/store.h"

namespace stax::store_test {

struct Item {
  std::string name;
  std::string content;
  unsigned mode = AE_IFREG | 0644U;
  std::string symlink;
  std::string hard_link;
  la_int64_t hole = 0;  // zeros before and after the content, stored as a sparse file
};

inline Item file(const std::string& name, const std::string& content = "x") {
  return {.name = name, .content = content};
}
inline Item folder(const std::string& name) { return {.name = name, .mode = AE_IFDIR | 0555U}; }
inline Item link_to(const std::string& name, const std::string& target) {
  return {.name = name, .mode = AE_IFLNK | 0777U, .symlink = target};
}
inline Item hard_link(const std::string& name, const std::string& target) {
  return {.name = name, .hard_link = target};
}

inline void write_item(archive* writer, const Item& item) {
  const std::string hole(static_cast<std::size_t>(item.hole), '\0');
  const std::string content = hole + item.content + hole;
  archive_entry* entry = archive_entry_new();
  archive_entry_set_pathname(entry, item.name.c_str());
  archive_entry_set_mode(entry, static_cast<decltype(archive_entry_mode(entry))>(item.mode));
  archive_entry_set_size(entry, std::ssize(content));
  if (item.hole > 0) archive_entry_sparse_add_entry(entry, item.hole, std::ssize(item.content));
  if (!item.symlink.empty()) archive_entry_set_symlink(entry, item.symlink.c_str());
  if (!item.hard_link.empty()) archive_entry_set_hardlink(entry, item.hard_link.c_str());
  EXPECT_GE(archive_write_header(writer, entry), ARCHIVE_WARN) << archive_error_string(writer);
  if (!content.empty()) archive_write_data(writer, content.data(), content.size());
  archive_entry_free(entry);
}

inline std::string pack(const std::vector<Item>& items, int filter = ARCHIVE_FILTER_GZIP,
                        int format = ARCHIVE_FORMAT_TAR_PAX_RESTRICTED) {
  std::string bytes;
  const auto append = [](archive*, void* to, const void* data, std::size_t size) {
    static_cast<std::string*>(to)->append(static_cast<const char*>(data), size);
    return static_cast<la_ssize_t>(size);
  };
  archive* writer = archive_write_new();
  archive_write_set_format(writer, format);
  archive_write_add_filter(writer, filter);
  archive_write_set_bytes_in_last_block(writer, 1);
  archive_write_open(writer, &bytes, nullptr, append, nullptr);
  for (const Item& item : items) write_item(writer, item);
  archive_write_free(writer);
  return bytes;
}

inline std::string compress(const std::string& bytes, int filter) {
  return pack({file("data", bytes)}, filter, ARCHIVE_FORMAT_RAW);
}

// A file's content, "-> target" for a link, or "/" for an empty folder, by path.
using Tree = std::map<std::string, std::string>;

// The rights of a file that its archive gives this mode.
constexpr unsigned stored_mode(unsigned mode) { return mode & (kOnWindows ? 0400U : 0500U); }

inline Tree tree_at(const fs::path& root) {
  Tree tree;
  for (const auto& entry : fs::recursive_directory_iterator(root)) {
    const std::string name = entry.path().lexically_relative(root);
    if (entry.is_symlink()) {
      tree[name] = "-> " + fs::read_symlink(entry).string();
    } else if (!entry.is_directory()) {
      tree[name] = *read_file(entry);
    } else if (fs::is_empty(entry)) {
      tree[name] = "/";
    }
  }
  return tree;
}

class PieceStream final : public ByteStream {
 public:
  PieceStream(std::string_view bytes, std::size_t piece_size) : rest_(bytes), piece_size_(piece_size) {}

  std::string_view next() override {
    const std::string_view piece = rest_.substr(0, piece_size_);
    rest_.remove_prefix(piece.size());
    return piece;
  }

 private:
  std::string_view rest_;
  std::size_t piece_size_;
};

// A store in a scratch folder, and the blobs that it can fetch.
class Fixture : public testing::Test {
 protected:
  Descriptor layer(const std::string& bytes, std::string_view type = media_type::kTarGzip,
                   const std::string& title = "") {
    Descriptor result{.media_type = std::string(type), .digest = Digest::of(bytes), .size = bytes.size()};
    if (!title.empty()) result.annotations.emplace(annotation::kTitle, title);
    served[result.digest] = bytes;
    return result;
  }

  Content package(const std::vector<Descriptor>& layers, bool extract = false) {
    return {.manifest = Digest::of(std::to_string(++packages)), .layers = layers, .extract = extract};
  }

  fs::path add(const Content& content) {
    store.add(content, [&](const Descriptor& wanted) {
      ++fetches;
      return std::make_unique<PieceStream>(served.at(wanted.digest), piece_size);
    });
    return store.folder_of(content);
  }

  Tree unpack(const std::vector<Descriptor>& layers, bool extract = false) {
    return tree_at(add(package(layers, extract)));
  }

  [[nodiscard]] fs::path blob_of(const Digest& digest) const { return store.root() / "v1/blobs/sha256" / digest.hex(); }

  void expect_no_package() const {
    EXPECT_EQ(tree_at(store.root() / "v1/packages"), Tree());
    EXPECT_EQ(tree_at(store.root() / "v1/staging"), Tree());
  }

  TemporaryFolder scratch{fs::temp_directory_path()};
  Store store{scratch.path() / "store"};
  std::map<Digest, std::string> served;
  std::size_t piece_size = 1000;
  std::atomic<int> fetches = 0;
  int packages = 0;
};

}  // namespace stax::store_test

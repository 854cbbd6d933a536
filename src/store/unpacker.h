#pragma once

#include <cstdint>

#include "base/file.h"
#include "base/stream.h"
#include "model/descriptor.h"
#include "store/archive_reader.h"
#include "store/blob.h"
#include "store/peeked_stream.h"
#include "store/size_limit.h"
#include "store/tree_writer.h"

namespace stax {

// Whether a layer adds to a package's files. The others need not be fetched.
[[nodiscard]] bool holds_files(const Descriptor& layer);

// Whether it is one file with a name, which `extract` may unpack.
[[nodiscard]] bool is_file_layer(const Descriptor& layer);

// Turns the layers of one package into its files.
class Unpacker {
 public:
  // `root` is an empty folder. `extract` also unpacks file layers that are archives.
  Unpacker(const fs::path& root, bool extract) : tree_(root), extract_(extract) {}

  // Takes the layers that hold files, lowest first. Once it returns, all of `blob` has been verified.
  void add(const Descriptor& layer, BlobStream& blob);
  // Likewise for a zip or a tar that stands alone, which also finishes the tree. `size` is 0 if it is not known.
  void add_archive(BlobStream& blob, std::uint64_t size);
  // To be called after the last layer.
  LostModes finish() { return tree_.finish(); }

 private:
  enum class Whiteouts : std::uint8_t { apply, keep_as_files };

  void unpack(const Descriptor& layer, BlobStream& blob);
  // False if it is not an archive.
  [[nodiscard]] bool extract(PeekedStream& bytes, BlobStream& blob);
  void save_as_file(const Descriptor& layer, ByteStream& bytes);
  void unpack_members(ArchiveReader reader, BlobStream& blob, Whiteouts whiteouts);
  void count_then_unpack(const fs::path& archive, ArchiveReader::Format format, std::uint64_t written,
                         Whiteouts whiteouts);
  void count(const ArchiveMember& member);
  void write(const ArchiveMember& member, ByteStream& content, Whiteouts whiteouts);
  void apply_whiteout(const MemberPath& path);

  TreeWriter tree_;
  bool extract_;
  SizeLimit size_limit_;
  std::uint64_t compressed_bytes_ = 0;
};

}  // namespace stax

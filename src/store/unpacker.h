#pragma once

#include <cstdint>

#include "base/file.h"
#include "base/stream.h"
#include "model/descriptor.h"
#include "store/archive_reader.h"
#include "store/blob.h"
#include "store/tree_writer.h"

namespace stax {

struct PackageLimits {
  std::uint64_t files = 2'000'000;  // folders and links count too
  std::uint64_t bytes = std::uint64_t{64} << 30U;
};

// Whether a layer adds to a package's files. The others need not be fetched.
[[nodiscard]] bool holds_files(const Descriptor& layer);

// Turns the layers of one package into its files.
class Unpacker {
 public:
  // `root` is an empty folder. `extract` also unpacks file layers that are archives.
  Unpacker(const fs::path& root, bool extract, PackageLimits limits = {})
      : tree_(root), extract_(extract), limits_(limits) {}

  // Takes the layers that hold files, lowest first. Once it returns, all of `blob` has been verified.
  void add(const Descriptor& layer, BlobStream& blob);

 private:
  enum class Whiteouts : std::uint8_t { apply, keep_as_files };

  void unpack(const Descriptor& layer, BlobStream& blob);
  void extract(const Descriptor& layer, BlobStream& blob);
  void save_as_file(const Descriptor& layer, ByteStream& bytes);
  void unpack_tar(ByteStream& bytes, Whiteouts whiteouts);
  void unpack_entries(ArchiveReader& reader, Whiteouts whiteouts);
  void write(const ArchiveEntry& entry, ByteStream& content, Whiteouts whiteouts);
  void apply_whiteout(const EntryPath& path);
  void count(std::uint64_t size);

  TreeWriter tree_;
  bool extract_;
  PackageLimits limits_;
  std::uint64_t files_ = 0;
  std::uint64_t bytes_ = 0;
};

}  // namespace stax

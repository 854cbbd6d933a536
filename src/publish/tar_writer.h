#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "publish/layer_writer.h"

namespace stax {

// Writes a tar in GNU's format, which stores long and non-ASCII names as bytes. Nothing in it tells of an owner or a
// time. libarchive could write it, but its versions differ in their bytes, and those decide a package's digest.
class TarWriter {
 public:
  explicit TarWriter(LayerWriter& layer) : layer_(layer) {}

  void add_folder(const std::string& path);
  void add_symlink(const std::string& path, const std::string& target);
  // Exactly `size` bytes have to follow.
  void start_file(const std::string& path, std::uint64_t size, bool executable);
  void write(std::string_view bytes);
  void finish();

 private:
  struct Header;

  void add(const Header& header);
  void write_header(const Header& header);
  void fill_record();

  LayerWriter& layer_;
  std::string block_;
};

}  // namespace stax

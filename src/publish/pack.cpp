#include "publish/pack.h"

#include <fmt/core.h>

#include <algorithm>
#include <functional>

#include "base/temporary.h"
#include "publish/tar_writer.h"
#include "store/size_limit.h"

namespace stax {
namespace {

class Packer {
 public:
  using Filter = std::function<bool(const std::string& path, bool is_folder)>;

  Packer(const fs::path& folder, LayerWriter& layer, Filter leaves_out)
      : folder_(folder), tar_(layer), leaves_out_(std::move(leaves_out)) {}

  void run() {
    add_folder("");
    tar_.finish();
  }

 private:
  static constexpr std::size_t kBufferBytes = std::size_t{128} << 10U;

  void add_folder(const std::string& prefix) {
    for (const std::string& name : list_folder(folder_ / prefix)) {
      const std::string path = prefix + name;
      const fs::path file = folder_ / path;
      std::error_code error;
      const fs::file_status status = fs::symlink_status(file, error);
      if (error) throw io_error("read", file, error.value());
      if (leaves_out_(path, fs::is_directory(status))) continue;
      if (name.starts_with(".wh.")) {
        throw Error(ErrorKind::invalid_input,
                    fmt::format("{} cannot be published: in a layer, '.wh.' marks a deletion", file.string()),
                    "rename it, or list it in .staxignore");
      }
      // No build could use a package that is past the limits.
      size_limit_.add_member(MemberPath(path), fs::is_directory(status));
      add(path, status);
    }
  }

  void add(const std::string& path, fs::file_status status) {
    if (fs::is_directory(status)) {
      tar_.add_folder(path);
      add_folder(path + '/');
    } else if (fs::is_symlink(status)) {
      tar_.add_symlink(path, fs::read_symlink(folder_ / path));
    } else if (fs::is_regular_file(status)) {
      const std::uint64_t size = fs::file_size(folder_ / path);
      size_limit_.add_bytes(size);
      tar_.start_file(path, size, (status.permissions() & fs::perms::owner_exec) != fs::perms::none);
      add_content(folder_ / path, size);
    }
  }

  void add_content(const fs::path& path, std::uint64_t size) {
    const FileHandle file = FileHandle::open(path, OpenMode::read);
    std::uint64_t total = 0;
    while (const std::size_t count = file.read_some(buffer_, path)) {
      tar_.write({buffer_.data(), count});
      total += count;
    }
    if (total != size) {
      throw Error(ErrorKind::local_io, fmt::format("{} changed while it was being packed", path.string()),
                  "push again");
    }
  }

  const fs::path& folder_;
  TarWriter tar_;
  Filter leaves_out_;
  SizeLimit size_limit_;
  std::vector<char> buffer_ = std::vector<char>(kBufferBytes);
};

}  // namespace

PackedLayer pack_folder(const fs::path& folder, const FileList& list, const fs::path& archive, LayerFormat format) {
  LayerWriter layer(archive, format);
  const std::set<std::string_view> files(list.files.begin(), list.files.end());
  const auto leaves_out = [&](const std::string& path, bool is_folder) {
    return is_folder ? !list.folders.contains(path) : !files.contains(path);
  };
  Packer(folder, layer, leaves_out).run();
  return layer.finish();
}

PackedLayer pack_whole_folder(const fs::path& folder, const fs::path& archive, LayerFormat format) {
  LayerWriter layer(archive, format);
  Packer(folder, layer, [](const std::string& /*path*/, bool /*is_folder*/) { return false; }).run();
  return layer.finish();
}

}  // namespace stax

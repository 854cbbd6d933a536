#include "publish/pack.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>

#include <algorithm>
#include <exception>
#include <functional>
#include <memory>

#include "base/temporary.h"
#include "store/libarchive.h"
#include "store/size_limit.h"

namespace stax {
namespace {

class Packer {
 public:
  using Filter = std::function<bool(const std::string& path, bool is_folder)>;

  Packer(const fs::path& folder, LayerWriter& layer, Filter leaves_out)
      : folder_(folder), layer_(layer), leaves_out_(std::move(leaves_out)) {
    // GNU's format stores long and non-ASCII names as bytes, where pax would convert them by the locale.
    check(lib_.write_set_format_gnutar(tar_.get()));
    check(lib_.write_set_bytes_per_block(tar_.get(), kBlockBytes));
    check(lib_.write_set_bytes_in_last_block(tar_.get(), 1));
    check(lib_.write_open(tar_.get(), this, nullptr, on_output, nullptr));
  }

  void run() {
    add_folder("");
    check(lib_.write_close(tar_.get()));
  }

 private:
  static constexpr int kBlockBytes = 128 * 1024;

  static la_ssize_t on_output(archive* /*tar*/, void* self, const void* bytes, std::size_t size) {
    auto& packer = *static_cast<Packer*>(self);
    try {
      packer.layer_.write({static_cast<const char*>(bytes), size});
      return static_cast<la_ssize_t>(size);
    } catch (...) {
      packer.failure_ = std::current_exception();
      return -1;
    }
  }

  void check(la_ssize_t status) const {
    if (failure_) std::rethrow_exception(failure_);
    if (status >= 0) return;
    const char* reason = lib_.error_string(tar_.get());
    throw Error(ErrorKind::local_io,
                fmt::format("cannot pack {}: {}", folder_.string(), reason ? reason : "tar failed"));
  }

  void add_folder(const std::string& prefix) {
    for (const std::string& name : list_folder(folder_ / prefix)) {
      const std::string path = prefix + name;
      const fs::path file = folder_ / path;
      struct stat status{};
      if (::lstat(file.c_str(), &status) != 0) throw io_error("read", file);
      if (leaves_out_(path, S_ISDIR(status.st_mode))) continue;
      if (name.starts_with(".wh.")) {
        throw Error(ErrorKind::invalid_input,
                    fmt::format("{} cannot be published: in a layer, '.wh.' marks a deletion", file.string()),
                    "rename it, or list it in .staxignore");
      }
      // No build could use a package that is past the limits.
      size_limit_.add_member(MemberPath(path), S_ISDIR(status.st_mode));
      if (S_ISREG(status.st_mode)) size_limit_.add_bytes(static_cast<std::uint64_t>(status.st_size));
      add(path, status);
    }
  }

  void add(const std::string& path, const struct stat& status) {
    archive_entry* entry = lib_.entry_clear(entry_.get());
    lib_.entry_copy_pathname(entry, path.c_str());
    const bool runs = !S_ISREG(status.st_mode) || (status.st_mode & S_IXUSR) != 0;
    lib_.entry_set_mode(entry, (status.st_mode & S_IFMT) | (runs ? 0755U : 0644U));
    if (S_ISDIR(status.st_mode)) {
      check(lib_.write_header(tar_.get(), entry));
      add_folder(path + '/');
    } else if (S_ISLNK(status.st_mode)) {
      lib_.entry_copy_symlink(entry, fs::read_symlink(folder_ / path).c_str());
      check(lib_.write_header(tar_.get(), entry));
    } else if (S_ISREG(status.st_mode)) {
      lib_.entry_set_size(entry, status.st_size);
      check(lib_.write_header(tar_.get(), entry));
      add_content(folder_ / path, static_cast<std::uint64_t>(status.st_size));
    }
  }

  void add_content(const fs::path& path, std::uint64_t size) {
    const FileHandle file = FileHandle::open(path, O_RDONLY);
    std::uint64_t total = 0;
    while (const std::size_t count = file.read_some(buffer_, path)) {
      check(lib_.write_data(tar_.get(), buffer_.data(), count));
      total += count;
    }
    if (total != size) {
      throw Error(ErrorKind::local_io, fmt::format("{} changed while it was being packed", path.string()),
                  "push again");
    }
  }

  const fs::path& folder_;
  LayerWriter& layer_;
  Filter leaves_out_;
  SizeLimit size_limit_;
  std::exception_ptr failure_;
  std::vector<char> buffer_ = std::vector<char>(kBlockBytes);
  Libarchive lib_;
  std::unique_ptr<archive_entry, void (*)(archive_entry*)> entry_{lib_.entry_new(), lib_.entry_free};
  std::unique_ptr<archive, int (*)(archive*)> tar_{lib_.write_new(), lib_.write_free};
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

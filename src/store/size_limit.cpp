#include "store/size_limit.h"

#include <string>

namespace stax {
namespace {

constexpr std::uint64_t kDiskBlockBytes = 4096;

Error beyond(const std::string& limit) {
  return {ErrorKind::invalid_input, "the package holds more than the limit of " + limit,
          "it has to be split into smaller packages"};
}

}  // namespace

Error too_many_files() { return beyond("2,000,000 files"); }

void check_download_size(std::span<const Descriptor> layers) {
  SizeLimit size_limit;
  for (const Descriptor& layer : layers) size_limit.add_bytes(layer.size);
}

void SizeLimit::add_member(const MemberPath& path, bool is_folder) {
  add_folders(path.folder());
  add_one();
  if (is_folder) folders_.insert(path.folder() + path.name());
}

void SizeLimit::add_bytes(std::uint64_t size) {
  if (size > kMaxPackageBytes - bytes_) throw beyond("64 GiB");
  bytes_ += size;
}

std::uint64_t SizeLimit::footprint() const noexcept { return bytes_ + files_ * kDiskBlockBytes; }

void SizeLimit::add_one() {
  if (++files_ > kMaxPackageFiles) throw too_many_files();
}

// Once one folder is known, so are those above it.
void SizeLimit::add_folders(std::string_view folder) {
  for (auto end = folder.rfind('/'); end != std::string_view::npos; end = folder.rfind('/')) {
    folder = folder.substr(0, end);
    if (!folders_.insert(folder)) return;
    add_one();
  }
}

}  // namespace stax

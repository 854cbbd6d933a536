#include "bazel/files.h"

#include <fmt/core.h>

#include <algorithm>
#include <vector>

#include "bazel/starlark.h"
#include "store/size_limit.h"

namespace stax {
namespace {

class Lister {
 public:
  Lister(const PackagePlan& package, const fs::path& root, bool has_own_build, const Inputs& inputs)
      : package_(package), root_(inputs.real_path(root)), has_own_build_(has_own_build), inputs_(inputs) {}

  BazelFiles run() && {
    files_.local = package_.is_used_in_place();
    if (!has_own_build_) files_.folder = files_.local ? "local" : package_.digest.hex();
    add_folder(root_, "");
    return std::move(files_);
  }

 private:
  void add_folder(const fs::path& folder, const std::string& prefix) {
    if (std::ranges::find(open_folders_, folder) != open_folders_.end()) return;  // a link back up
    open_folders_.push_back(folder);
    for (const std::string& name : inputs_.list(folder)) {
      count_entry();
      if (const auto real = resolve(folder / name)) add(*real, name, prefix + name);
    }
    open_folders_.pop_back();
  }

  void add(const fs::path& real, const std::string& name, const std::string& path) {
    if (!fits_a_label(name)) {
      files_.unnameable.push_back(path);
    } else if (fs::is_directory(real)) {
      if (name != ".git" && name != ".stax") add_folder(real, path + '/');
    } else if (fs::is_regular_file(real) && (has_own_build_ ? path != ".stax.bzl" : !is_build_file(name))) {
      files_.sources.emplace(path, real);
    }
  }

  // Nothing for a link that dangles, leads out of a fetched package, or leads to Bazel's own output.
  [[nodiscard]] std::optional<fs::path> resolve(const fs::path& path) const {
    if (!fs::is_symlink(path)) return path;
    if (files_.local && path.filename().string().starts_with("bazel-") && !Inputs().leads_inside(path, root_))
      return std::nullopt;
    if (files_.local ? !inputs_.exists(path) : !inputs_.leads_inside(path, root_)) return std::nullopt;
    return inputs_.real_path(path);
  }

  // Links to folders could otherwise multiply a package beyond any limit.
  void count_entry() {
    if (++entries_ <= kMaxPackageFiles) return;
    throw Error(ErrorKind::invalid_input,
                fmt::format("with its links followed, {} has more than the limit of {} files\n  declared at {}",
                            package_.key, kMaxPackageFiles, package_.declared_at),
                "take the part that you need with `subdir`");
  }

  const PackagePlan& package_;
  fs::path root_;
  bool has_own_build_;
  const Inputs& inputs_;
  BazelFiles files_;
  std::vector<fs::path> open_folders_;
  std::size_t entries_ = 0;
};

}  // namespace

BazelFiles BazelFiles::list(const PackagePlan& package, const fs::path& root, bool has_own_build,
                            const Inputs& inputs) {
  return Lister(package, root, has_own_build, inputs).run();
}

void BazelFiles::place_in(const fs::path& repository) const {
  for (const auto& [path, source] : sources) {
    const fs::path destination = repository / folder / path;
    create_folders(destination.parent_path());
    std::error_code error;
    if (local) {
      fs::create_symlink(source, destination, error);
    } else {
      fs::copy_file(source, destination, error);
    }
    if (error) throw io_error("create", destination, error.value());
  }
}

}  // namespace stax

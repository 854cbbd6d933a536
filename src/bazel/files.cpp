#include "bazel/files.h"

#include <fmt/core.h>

#include <algorithm>
#include <vector>

#include "bazel/starlark.h"
#include "inspect/conventions.h"
#include "store/size_limit.h"
#include "toolchain/binary_format.h"

namespace stax {
namespace {

class Lister {
 public:
  // `files` says whether they are local, and by having no folder, that their BUILD files count.
  Lister(const PackagePlan& package, BazelFiles files, const fs::path& fence, const Inputs& inputs)
      : package_(package), fence_(inputs.real_path(fence)), inputs_(inputs), files_(std::move(files)) {}

  BazelFiles run(const fs::path& root) && {
    add_folder(inputs_.real_path(root), "");
    return std::move(files_);
  }

 private:
  void add_folder(const fs::path& folder, const std::string& prefix) {
    if (std::ranges::find(open_folders_, folder) != open_folders_.end()) return;  // a link back up
    open_folders_.push_back(folder);
    for (const std::string& name : inputs_.list(folder)) {
      count_file();
      if (const auto real = resolve(folder / name)) add(*real, name, prefix + name);
    }
    open_folders_.pop_back();
  }

  void add(const fs::path& real, const std::string& name, const std::string& path) {
    if (!fits_a_label(name)) {
      files_.unnameable.push_back(path);
    } else if (fs::is_directory(real)) {
      if (name != ".git" && name != ".stax") add_folder(real, path + '/');
    } else if (fs::is_regular_file(real) && (files_.folder.empty() || !is_build_file(name))) {
      files_.sources.emplace(path, real);
    }
  }

  // Nothing for a link that dangles, leads out of a fetched package, or leads to Bazel's own output.
  [[nodiscard]] std::optional<fs::path> resolve(const fs::path& path) const {
    if (!fs::is_symlink(path)) return path;
    if (files_.local && path.filename().string().starts_with("bazel-") && !Inputs().leads_inside(path, fence_))
      return std::nullopt;
    if (files_.local ? !inputs_.exists(path) : !inputs_.leads_inside(path, fence_)) return std::nullopt;
    return inputs_.real_path(path);
  }

  // Links to folders could otherwise multiply a package beyond any limit.
  void count_file() {
    if (++files_seen_ <= kMaxPackageFiles) return;
    throw Error(ErrorKind::invalid_input,
                fmt::format("with its links followed, {} has more than the limit of {} files\n  declared at {}",
                            package_.key, kMaxPackageFiles, package_.declared_at),
                "take the part that you need with `subdir`");
  }

  const PackagePlan& package_;
  fs::path fence_;
  const Inputs& inputs_;
  BazelFiles files_;
  std::vector<fs::path> open_folders_;
  std::size_t files_seen_ = 0;
};

}  // namespace

BazelFiles BazelFiles::of_package(const PackagePlan& package, const fs::path& tree, bool has_own_build,
                                  const Inputs& inputs) {
  BazelFiles files{.local = package.is_used_in_place(), .inputs = inputs};
  if (!has_own_build) files.folder = files.local ? "local" : package.digest.hex();
  return Lister(package, std::move(files), tree, inputs).run(package.root_within(tree));
}

BazelFiles BazelFiles::of_build(const PackagePlan& package, const fs::path& tree, const fs::path& fence) {
  const Inputs unrecorded;
  return Lister(package, {.folder = ".built"}, fence, unrecorded).run(tree);
}

Strings BazelFiles::labels(const Strings& paths) const {
  Strings found;
  for (const std::string& path : paths) found.push_back(label(path));
  return found;
}

Strings BazelFiles::labels_of_library(const std::string& path) const {
  if (!is_shared_library(path)) return {label(path)};
  const fs::path& real = sources.at(path);
  return labels_where([&](const std::string& other) { return is_shared_library(other) && sources.at(other) == real; });
}

void BazelFiles::place_in(const fs::path& repository) const {
  for (const auto& [path, source] : sources) {
    const fs::path destination = repository / folder / path;
    create_folders(destination.parent_path());
    std::error_code error;
    if (local) {
      link_or_copy(source, destination, error);
    } else {
      fs::copy_file(source, destination, error);
    }
    if (error) throw io_error("create", destination, error.value());
  }
}

bool is_below_any(std::string_view path, const Strings& folders) {
  return std::ranges::any_of(folders, [&](const std::string& folder) {
    return folder == "." || folder.empty() || (path.starts_with(folder) && path.substr(folder.size()).starts_with('/'));
  });
}

Error uncarried(const PackagePlan& package, const std::string& user, const std::string& path) {
  return {ErrorKind::unusable,
          fmt::format("{} of {} needs '{}', which Bazel cannot carry\n  declared at {}", user, package.name, path,
                      package.declared_at),
          "use a file inside the package, with no ':', '\\' or control character in its path"};
}

}  // namespace stax

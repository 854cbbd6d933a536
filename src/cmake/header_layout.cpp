#include "cmake/header_layout.h"

#include <algorithm>
#include <system_error>
#include <vector>

#include "base/temporary.h"

namespace stax {
namespace {

// Unlike a copy, a header that includes its original sees that file's edits, and can be written before it is generated.
void forward_headers(const fs::path& from, const fs::path& to, bool is_folder) {
  if (!is_folder) return static_cast<void>(update_file(to, "#include \"" + from.string() + "\"\n"));
  for (const std::string& name : list_tree(from)) forward_headers(from / name, to / name, false);
}

// Links must not lie below links, so a path that meets another goes into a further tree.
class LinkTrees {
 public:
  explicit LinkTrees(fs::path folder) : folder_(std::move(folder)) { remove_tree(folder_); }

  void add(const fs::path& from, const std::string& to, bool is_folder) {
    const auto meets = [&](const std::string& other) {
      return (to + '/').starts_with(other + '/') || other.starts_with(to + '/');
    };
    auto tree = std::ranges::find_if(trees_, [&](const Strings& paths) { return std::ranges::none_of(paths, meets); });
    if (tree == trees_.end()) tree = trees_.emplace(trees_.end());
    tree->push_back(to);
    const fs::path link = folder_of(static_cast<std::size_t>(tree - trees_.begin())) / to;
    create_folders(link.parent_path());
    if (!kMakesSymlinks) return forward_headers(from, link, is_folder);
    std::error_code error;
    link_or_copy(from, link, error);
    if (error) throw io_error("create", link, error.value());
  }

  [[nodiscard]] Strings folders() const {
    Strings folders;
    for (std::size_t i = 0; i < trees_.size(); ++i) folders.push_back(folder_of(i));
    return folders;
  }

 private:
  [[nodiscard]] fs::path folder_of(std::size_t tree) const { return folder_ / std::to_string(tree); }

  fs::path folder_;
  std::vector<Strings> trees_;
};

}  // namespace

HeaderLayout lay_out_headers(const CMakeProject& project, const fs::path& root, const fs::path& binary,
                             const fs::path& folder) {
  HeaderLayout layout;
  LinkTrees trees(folder);
  for (const InstalledHeader& header : project.headers) {
    const bool is_generated = header.from.starts_with(kBinaryRoot);
    const fs::path from =
        (is_generated ? binary : root).string() + header.from.substr((is_generated ? kBinaryRoot : kSourceRoot).size());
    // A generated one may appear only during the build.
    if (std::error_code ignored; !is_generated && !fs::exists(from, ignored)) continue;
    if (!header.to.empty()) {
      trees.add(from, header.to, header.is_folder);
      layout.headers.push_back(header.to);
    }
    if (from.string().ends_with('/' + header.to) || (header.is_folder && !header.to.empty())) continue;
    const std::string plain = header.is_folder ? from : from.parent_path();
    if (std::ranges::count(layout.plain_folders, plain) == 0) layout.plain_folders.push_back(plain);
  }
  layout.folders = trees.folders();
  return layout;
}

}  // namespace stax

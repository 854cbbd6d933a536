#include "inspect/licence_files.h"

#include <algorithm>

#include "base/inputs.h"
#include "base/text.h"
#include "buildfiles/extras.h"

namespace stax {
namespace {

bool has_licence_name(const fs::path& file) {
  const Strings marks{"copying", "copyright", "licence", "licences", "license", "licenses", "notice", "unlicense"};
  const Strings of_code{".c", ".cc", ".cmake", ".cpp", ".h", ".hpp", ".in", ".py", ".sh", ".yaml", ".yml"};
  const Strings words = words_of(file.filename().string());
  return std::ranges::count(of_code, to_lower(file.extension().string())) == 0 &&
         std::ranges::find_first_of(words, marks) != words.end();
}

// Also all that lies in a folder with such a name, as in LICENSES/.
void add_licences(const fs::path& root, const fs::path& folder, Strings& files) {
  for (const std::string& name : list_folder(root / folder)) {
    if (name.starts_with('.') || !has_licence_name(name)) continue;
    const fs::path path = folder / name;
    if (!fs::is_directory(fs::symlink_status(root / path))) {
      files.push_back(path);
      continue;
    }
    for (const std::string& file : list_tree(root / path)) files.push_back(path / file);
  }
}

Strings licences_in(const fs::path& root, const fs::path& tree) {
  Strings files;
  add_licences(root, "", files);
  for (const fs::path folder : {"doc", "docs", "share", "usr/share"}) {
    if (!files.empty()) break;
    add_licences(root, folder, files);
    for (const std::string& name : list_folder(root / folder / "doc")) add_licences(root, folder / "doc" / name, files);
  }
  // A link must not bring a file of this machine into what is shipped.
  std::erase_if(files, [&](const std::string& file) {
    return !Inputs().leads_inside(root / file, tree) || !fs::is_regular_file(root / file);
  });
  return files;
}

}  // namespace

LicenceFiles find_licence_files(const fs::path& root, const fs::path& tree) {
  const fs::path top = fs::weakly_canonical(tree);
  for (fs::path folder = fs::weakly_canonical(root);; folder = folder.parent_path()) {
    Strings files = licences_in(folder, top);
    if (!files.empty() || folder == top || !folder.has_relative_path()) return {folder, std::move(files)};
  }
}

}  // namespace stax

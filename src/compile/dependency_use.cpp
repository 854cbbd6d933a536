#include "compile/dependency_use.h"

#include <algorithm>

#include "base/file_search.h"
#include "base/text.h"

namespace stax {
namespace {

// `rest` follows the name of the package's root in some text.
bool leads_to_implementation(std::string_view rest, const PrebuiltPackage& package) {
  std::size_t end = 0;
  while (end < rest.size() && is_word(rest.substr(end, 1), "_./+-")) ++end;
  const std::string path = fs::path(rest.substr(0, end)).relative_path().lexically_normal();
  return path.starts_with('.') ||
         std::ranges::any_of(package.implementation, [&](const std::string& file) { return file.starts_with(path); });
}

}  // namespace

DependencyUse::DependencyUse(PrebuiltPackages dependencies, const fs::path& store_folder) {
  for (const PrebuiltPackage* package : dependencies) {
    const fs::path& folder = package->sources;
    const std::string sources =
        lies_in(folder, store_folder) ? *folder.lexically_relative(store_folder).begin() : folder;
    if (package->contents.is_compiled && is_word(sources, "_./+-"))
      watched_.push_back({package, package->root.filename(), sources});
  }
}

void DependencyUse::note(std::string_view text) {
  note_existence(text);
  std::erase_if(watched_, [&](const Watched& one) {
    for (std::size_t at = text.find(one.root); at != std::string_view::npos; at = text.find(one.root, at + 1)) {
      if (leads_to_implementation(text.substr(at + one.root.size()), *one.package)) return true;
    }
    return false;
  });
}

void DependencyUse::note_existence(std::string_view path) {
  std::erase_if(watched_, [&](const Watched& one) { return contains(path, one.sources); });
}

void DependencyUse::note_kept(std::string_view text) {
  std::erase_if(watched_, [&](const Watched& one) { return contains(text, one.root) || contains(text, one.sources); });
}

void DependencyUse::note_kept_file(const fs::path& file) {
  if (fs::is_symlink(file)) return note_kept(fs::read_symlink(file).native());
  std::erase_if(watched_, [&](const Watched& one) {
    return !find_in_file(file, one.root).empty() || !find_in_file(file, one.sources).empty();
  });
}

void DependencyUse::note_all() { watched_.clear(); }

bool DependencyUse::needs_only_interface(const PrebuiltPackage& dependency) const {
  return std::ranges::count(watched_, &dependency, &Watched::package) > 0;
}

}  // namespace stax

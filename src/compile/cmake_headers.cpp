#include "compile/cmake_headers.h"

#include <algorithm>

#include "base/text.h"
#include "buildfiles/install_rules.h"
#include "compile/collect.h"
#include "compile/module_usage.h"

namespace stax {

HeaderFinder::HeaderFinder(const PackageBuild& build, const CMakeReport& report)
    : build_(build),
      report_(report),
      installed_headers_(installed_headers(build)),
      module_folders_(header_folders_of_modules(build)) {}

Strings HeaderFinder::folders_for(const CMakeTarget& library, const Strings& passed_on) const {
  Strings installed;
  Strings left_out;
  for (const std::string& folder : passed_on) {
    const Strings places = installed_folders_for(folder);
    add_unique(installed, places);
    if (places.empty()) left_out.push_back(folder);
  }
  const auto collected = [&](const Strings& folders) {
    Strings places;
    for (const std::string& folder : folders) add_unique(places, {collect_headers(build_, folder)});
    return places;
  };
  Strings folders = installed.empty() ? collected(passed_on) : Strings{};
  if (installed_headers_.empty()) {
    const bool needs_some = passed_on.empty() && (library.is_binary_library() || library.links.empty());
    return needs_some ? collect_likely_headers(build_, library.private_includes) : folders;
  }
  add_unique(folders, folders_of_installed_target(library));
  add_unique(folders, installed);
  add_unique(folders, module_folders_);
  // The install rules may have forgotten a whole folder, such as one of generated headers.
  std::erase_if(left_out, [](const std::string& folder) { return std::ranges::none_of(list_tree(folder), is_header); });
  add_unique(folders, collected(left_out));
  return folders;
}

// The folders in which installed headers have the names that they have in `folder`.
Strings HeaderFinder::installed_folders_for(const fs::path& folder) const {
  Strings folders;
  for (const std::string& header : installed_headers_) {
    for (std::size_t slash = header.find('/'); slash != std::string::npos; slash = header.find('/', slash + 1)) {
      if (std::error_code ignored; !fs::is_regular_file(folder / header.substr(slash + 1), ignored)) continue;
      add_unique(folders, {header.substr(0, slash)});
      break;
    }
  }
  // A header deeper down may just have the name of another.
  std::erase_if(folders, [all = folders](const std::string& one) {
    return std::ranges::any_of(all, [&](const std::string& other) { return one.starts_with(other + '/'); });
  });
  return folders;
}

Strings HeaderFinder::folders_of_installed_target(const CMakeTarget& library) const {
  Strings folders;
  for (fs::path folder : report_.own.at(library.name).items("INSTALLED_INCLUDES")) {
    if (folder.is_absolute()) folder = folder.lexically_relative(kInstallPrefix);
    const std::string relative = (folder / "").lexically_normal().parent_path();
    if (!relative.empty() && stays_inside(relative) && fs::is_directory(build_.prefix() / relative))
      add_unique(folders, {relative});
  }
  if (fs::is_directory(build_.prefix() / "include")) add_unique(folders, {"include"});
  return folders;
}

}  // namespace stax

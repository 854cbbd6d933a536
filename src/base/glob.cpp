#include "base/glob.h"

#include <fnmatch.h>

#include <algorithm>
#include <set>

#include "base/text.h"

namespace stax {
namespace {

bool segment_matches(std::string_view pattern, std::string_view name, int flags = 0) {
  return ::fnmatch(std::string(pattern).c_str(), std::string(name).c_str(), flags) == 0;
}

void add_with_subfolders(const fs::path& root, const fs::path& folder, std::set<fs::path>& found) {
  if (!found.insert(folder).second) return;
  for (const std::string& name : list_folder(root / folder)) {
    if (!name.starts_with('.') && fs::is_directory(fs::symlink_status(root / folder / name))) {
      add_with_subfolders(root, folder / name, found);
    }
  }
}

std::set<fs::path> descend(const fs::path& root, const std::set<fs::path>& folders, std::string_view segment) {
  std::set<fs::path> found;
  for (const fs::path& folder : folders) {
    if (segment == "**") {
      add_with_subfolders(root, folder, found);
    } else if (std::error_code ignored; fs::exists(root / folder / segment, ignored)) {
      found.insert(folder / segment);
    } else if (is_glob(segment)) {
      for (const std::string& name : list_folder(root / folder)) {
        if (segment_matches(segment, name, FNM_PERIOD)) found.insert(folder / name);
      }
    }
  }
  return found;
}

}  // namespace

bool is_glob(std::string_view pattern) noexcept { return pattern.find_first_of("*?[") != std::string_view::npos; }

bool glob_matches(std::string_view pattern, std::string_view path) {
  const auto names = split(path, '/');
  // matched[n]: whether the pattern so far covers the first n names.
  std::vector<bool> matched(names.size() + 1);
  matched[0] = true;
  for (const std::string_view segment : split(pattern, '/')) {
    if (segment == "**") {
      std::fill(std::ranges::find(matched, true), matched.end(), true);
      continue;
    }
    for (std::size_t n = names.size(); n > 0; --n)
      matched[n] = matched[n - 1] && segment_matches(segment, names[n - 1]);
    matched[0] = false;
  }
  return matched.back();
}

std::vector<std::string> expand_glob(const fs::path& root, std::string_view pattern,
                                     const std::function<bool(const fs::path&)>& hidden) {
  std::vector<std::string_view> segments = split(pattern, '/');
  if (pattern.ends_with("**")) segments.emplace_back("*");
  std::set<fs::path> found{fs::path()};
  for (const std::string_view segment : segments) {
    found = descend(root, found, segment);
    if (hidden) std::erase_if(found, hidden);
  }
  return {found.begin(), found.end()};
}

std::vector<std::string> list_folder(const fs::path& folder) {
  std::error_code error;
  std::vector<std::string> names;
  for (const auto& entry : fs::directory_iterator(folder, error)) names.push_back(entry.path().filename());
  if (error && error != std::errc::no_such_file_or_directory && error != std::errc::not_a_directory) {
    throw io_error("read", folder, error.value());
  }
  std::ranges::sort(names);
  return names;
}

}  // namespace stax

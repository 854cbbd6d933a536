#include "base/glob.h"

#include <algorithm>
#include <set>

#include "base/text.h"
#include "base/wildcard.h"

namespace stax {
namespace {

// Only a dot in the pattern matches the dot that hides a name.
bool matches_visibly(std::string_view pattern, std::string_view name) {
  return (!name.starts_with('.') || pattern.starts_with('.') || pattern.starts_with("\\.")) &&
         wildcard_matches(pattern, name);
}

class Expansion {
 public:
  Expansion(const fs::path& root, std::string_view pattern, const Inputs& inputs)
      : root_(root), pattern_(pattern), inputs_(inputs) {}

  [[nodiscard]] std::set<fs::path> descend(const std::set<fs::path>& folders, std::string_view segment) const {
    std::set<fs::path> found;
    for (const fs::path& folder : folders) {
      if (segment == "**") {
        add_with_subfolders(folder, found);
      } else if (is_glob(segment)) {
        add_matches(folder, segment, found);
      } else if (inputs_.exists(root_ / folder / segment)) {
        found.insert(folder / segment);
      }
    }
    return found;
  }

 private:
  [[nodiscard]] std::vector<std::string> list(const fs::path& folder) const {
    return inputs_.list(root_ / folder, root_, pattern_);
  }

  void add_with_subfolders(const fs::path& folder, std::set<fs::path>& found) const {
    if (!found.insert(folder).second) return;
    for (const std::string& name : list(folder)) {
      const fs::path path = root_ / folder / name;
      std::error_code ignored;
      // The listing has recorded which names are folders.
      if (!name.starts_with('.') && fs::is_directory(path, ignored) && !inputs_.link_target(path)) {
        add_with_subfolders(folder / name, found);
      }
    }
  }

  // A name that is spelled like the segment is all that it means.
  void add_matches(const fs::path& folder, std::string_view segment, std::set<fs::path>& found) const {
    const std::vector<std::string> names = list(folder);
    const bool is_literal = std::ranges::find(names, segment) != names.end();
    for (const std::string& name : names) {
      if (is_literal ? name == segment : matches_visibly(segment, name)) found.insert(folder / name);
    }
  }

  const fs::path& root_;
  std::string_view pattern_;
  const Inputs& inputs_;
};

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
      matched[n] = matched[n - 1] && wildcard_matches(segment, names[n - 1]);
    matched[0] = false;
  }
  return matched.back();
}

std::vector<std::string> expand_glob(const fs::path& root, std::string_view pattern, const Inputs& inputs,
                                     const std::function<bool(const fs::path&)>& hidden) {
  std::vector<std::string_view> segments = split(pattern, '/');
  if (pattern.ends_with("**")) segments.emplace_back("*");
  const Expansion expansion(root, pattern, inputs);
  std::set<fs::path> found{fs::path()};
  for (const std::string_view segment : segments) {
    found = expansion.descend(found, segment);
    if (hidden) std::erase_if(found, hidden);
  }
  return {found.begin(), found.end()};
}

}  // namespace stax

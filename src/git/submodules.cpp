#include "git/submodules.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"
#include "base/worker_pool.h"

namespace stax {
namespace {

constexpr std::size_t kMaxSubmodules = 1000;
constexpr std::size_t kSubmodulesAtOnce = 8;

// Without its quotes, and without a comment.
std::string config_value(std::string_view text) {
  std::string value;
  bool is_quoted = false;
  for (std::size_t i = 0; i < text.size() && (is_quoted || (text[i] != '#' && text[i] != ';')); ++i) {
    if (text[i] == '"') {
      is_quoted = !is_quoted;
    } else {
      value += text[i] == '\\' && i + 1 < text.size() ? text[++i] : text[i];
    }
  }
  return std::string(trim(value));
}

bool is_on_this_machine(std::string_view url) { return is_absolute_path(url) || to_lower(url).starts_with("file:"); }

bool contains_path(const fs::path& folder, const fs::path& path) {
  return stays_inside(path.lexically_relative(folder));
}

// One that is merely below a listed folder may be skipped, as git would.
bool is_wanted(const fs::path& path, bool is_skipped, const Strings& folders) {
  return std::ranges::any_of(folders, [&](const std::string& folder) {
    return contains_path(path, folder) || (!is_skipped && contains_path(folder, path));
  });
}

void add_submodules_of(const Submodule& parent, GitClient& git, const Strings& folders, std::vector<Submodule>& found) {
  const Gitlinks links = git.gitlinks(parent.source);
  for (const SubmoduleDeclaration& declared : unfetched_submodules(parent.files)) {
    const fs::path path = parent.path / declared.path;
    const auto link = links.find(declared.path);
    if (link == links.end() || !is_wanted(path, declared.is_skipped, folders)) continue;
    const std::string url = checked_git_url(submodule_url(parent.source.url, declared.url));
    if (is_on_this_machine(url) && !is_on_this_machine(parent.source.url)) {
      throw Error(ErrorKind::invalid_input,
                  fmt::format("the submodule {} of {} names {}, which is on this machine", path.string(),
                              parent.source.url, url),
                  "list the others in `submodules`");
    }
    found.push_back({.path = path, .source = {.url = url, .commit = link->second}});
  }
}

}  // namespace

std::vector<SubmoduleDeclaration> parse_gitmodules(std::string_view text) {
  std::vector<SubmoduleDeclaration> declared;
  for (const std::string_view line : split(text, '\n')) {
    if (trim(line).starts_with('[')) declared.emplace_back();
    if (declared.empty()) continue;
    const auto [name, value] = split_once(line, '=');
    const std::string key = to_lower(trim(name));
    if (key == "path") declared.back().path = config_value(value);
    if (key == "url") declared.back().url = config_value(value);
    if (key == "update") declared.back().is_skipped = config_value(value) == "none";
  }
  std::erase_if(declared, [](const SubmoduleDeclaration& one) { return one.path.empty() || one.url.empty(); });
  return declared;
}

std::vector<SubmoduleDeclaration> unfetched_submodules(const fs::path& checkout) {
  const fs::path file = checkout / ".gitmodules";
  if (!fs::is_regular_file(fs::symlink_status(file))) return {};
  std::vector<SubmoduleDeclaration> declared =
      parse_gitmodules(decode_text(read_file(file, kMaxMetadataBytes).value_or("")));
  const fs::path top = fs::canonical(checkout);
  std::erase_if(declared, [&](const SubmoduleDeclaration& one) {
    std::error_code error;
    const fs::path folder = top / one.path;
    // Files are copied there, so no link may lie on the way.
    return !stays_inside(one.path) || fs::canonical(folder, error) != folder || !fs::is_directory(folder) ||
           !fs::is_empty(folder);
  });
  return declared;
}

std::string submodule_url(const std::string& declarer, std::string_view url) {
  if (!url.starts_with("./") && !url.starts_with("../")) return std::string(url);
  std::string base = declarer;
  while (base.ends_with('/')) base.pop_back();
  const std::size_t scheme = base.find("://");
  const std::size_t host_end = scheme == base.npos ? base.find_first_of(":/") : base.find('/', scheme + 3);
  char joint = '/';
  for (; url.starts_with("./") || url.starts_with("../"); url.remove_prefix(url.find('/') + 1)) {
    if (url.starts_with("./")) continue;
    const std::size_t cut = base.find_last_of(":/");
    if (cut == base.npos || cut < host_end) {
      throw Error(ErrorKind::invalid_input, fmt::format("a submodule's URL leads above the host of {}", declarer),
                  "its authors have to correct its .gitmodules");
    }
    joint = base[cut];
    base.resize(cut);
  }
  return fmt::format("{}{}{}", base, joint, url);
}

std::vector<Submodule> fetch_submodules(GitClient& git, const GitSource& source, const Strings& folders) {
  std::vector<Submodule> all;
  if (folders.empty()) return all;
  for (std::vector<Submodule> level{{.source = source, .files = git.checkout(source).folder}}; !level.empty();) {
    std::vector<Submodule> next;
    for (const Submodule& parent : level) add_submodules_of(parent, git, folders, next);
    if (all.size() + next.size() > kMaxSubmodules) {
      throw Error(ErrorKind::invalid_input,
                  fmt::format("{} has more than the limit of {} submodules", source.url, kMaxSubmodules),
                  "list those that it needs in `submodules`");
    }
    parallel_for(next.size(), kSubmodulesAtOnce, [&](std::size_t i) {
      try {
        next[i].files = git.checkout(next[i].source).folder;
      } catch (const Error& error) {
        throw error.within(fmt::format("for the submodule {} of {}", next[i].path.string(), source.url));
      }
    });
    all.insert(all.end(), next.begin(), next.end());
    level = std::move(next);
  }
  for (const std::string& folder : folders) {
    if (folder == "." ||
        std::ranges::any_of(all, [&](const Submodule& one) { return contains_path(folder, one.path); }))
      continue;
    Strings known;
    for (const auto& [path, commit] : git.gitlinks(source)) known.push_back(path);
    throw Error(ErrorKind::invalid_input, fmt::format("{} has no submodule in '{}'", source.url, folder),
                known.empty() ? "remove `submodules`" : "correct `submodules`; it has " + join(known, ", "));
  }
  return all;
}

}  // namespace stax

#include "bazel/build_tree.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>

#include "base/text.h"
#include "bazel/files.h"
#include "bazel/translation.h"
#include "buildfiles/extras.h"
#include "buildfiles/install_rules.h"

namespace stax {
namespace {

constexpr std::size_t kLongestIncludedName = 256;

// These hold paths and times, and no source includes them.
bool is_of_the_build_system(const std::string& path) {
  constexpr std::array kEndings{
      ".a", ".cmake", ".log", ".ninja", ".ninja_deps", ".ninja_log", ".o", "/CMakeCache.txt", "/compile_commands.json"};
  constexpr std::array kFolders{"/.cmake/", "/CMakeFiles/", "/_stax/"};
  return std::ranges::any_of(kEndings, [&](const char* ending) { return path.ends_with(ending); }) ||
         std::ranges::any_of(kFolders, [&](const char* folder) { return path.find(folder) != path.npos; });
}

// All that stands in quotes or in angle brackets, as a macro may hand any of it to #include.
std::vector<std::string_view> mentions_in(std::string_view text) {
  std::vector<std::string_view> names;
  for (std::size_t at = text.find_first_of("\"<"); at != text.npos; at = text.find_first_of("\"<", at + 1)) {
    const std::string_view rest = text.substr(at + 1, kLongestIncludedName);
    const std::size_t end = rest.find_first_of("\">\\\n");
    if (end != rest.npos && end > 0 && rest[end] != '\n') names.push_back(rest.substr(0, end));
  }
  return names;
}

bool is_preprocessor_path(std::string_view line) {
  const std::string_view directive = trim(line).starts_with('#') ? trim(trim(line).substr(1)) : "";
  return directive.starts_with("include") || directive.starts_with("line") ||
         (!directive.empty() && is_digit(directive.front()));
}

class SourceCollector {
 public:
  explicit SourceCollector(const PackageBuild& build) : build_(build) {
    for (const fs::path& tree : {build.folder() / "source", build.binary()}) {
      const std::string top = place_in_result(build, tree) + '/';
      for (auto& [path, real] : BazelFiles::of_build(build.plan, tree, build.folder()).sources) {
        const auto file = files_.emplace(top + path, std::move(real)).first;
        if (tree != build.binary() || !is_of_the_build_system(file->first))
          by_name_.emplace(fs::path(path).filename(), &file->first);
      }
    }
  }

  std::set<std::string> run(const Strings& sources, const std::string& more) && {
    for (const std::string& source : sources) {
      if (!files_.contains(source)) throw uncarried(build_.plan, "a target", source.substr(source.find('/') + 1));
      take(source);
    }
    // A macro may put together the name of any header.
    for (const auto& [name, path] : by_name_) {
      const bool is_program = (fs::status(files_.at(*path)).permissions() & fs::perms::owner_exec) != fs::perms::none;
      if (!is_header(name) && (!is_includable(name) || is_program)) continue;
      if (!names_an_extra(fs::path(*path).parent_path().string(), build_.contents.names.all)) take(*path);
    }
    take_mentioned(more);
    while (!pending_.empty()) {
      const std::string path = std::move(pending_.back());
      pending_.pop_back();
      const std::string text = read_file(files_.at(path)).value_or("");
      take_mentioned(text);
      if (fs::exists(build_.prefix() / path)) continue;
      create_folders((build_.prefix() / path).parent_path());
      fs::copy_file(files_.at(path), build_.prefix() / path);
    }
    return std::move(included_);
  }

 private:
  void take(const std::string& path) {
    if (taken_.insert(path).second) pending_.push_back(path);
  }

  void take_mentioned(std::string_view text) {
    for (const std::string_view mention : mentions_in(text)) {
      const std::string name(mention.substr(mention.rfind('/') + 1));
      if (is_header(name)) included_.emplace(mention);
      for (auto [file, end] = by_name_.equal_range(name); file != end; ++file) take(*file->second);
    }
  }

  const PackageBuild& build_;
  std::map<std::string, fs::path> files_;  // the real one, by its place in the result
  std::multimap<std::string, const std::string*> by_name_;
  std::set<std::string> taken_;
  Strings pending_;
  std::set<std::string> included_;
};

void warn_of_kept_path(PackageBuild& build, const std::string& file, std::string_view text) {
  const auto keeps_it = [&](std::string_view line) {
    return line.find('"' + build.folder().string()) != line.npos && !is_preprocessor_path(line);
  };
  if (std::ranges::none_of(split(text, '\n'), keeps_it)) return;
  build.result.warnings.push_back(fmt::format("its {} names a folder of its configure, which no program will find",
                                              fs::path(file).filename().string()));
}

}  // namespace

std::string place_in_result(const PackageBuild& build, const fs::path& path) {
  if (!lies_in(path, build.folder() / "source") && !lies_in(path, build.binary())) return {};
  return (kCollected / path.lexically_normal().lexically_relative(build.folder()) / "")
      .lexically_normal()
      .parent_path();
}

std::string without_local_paths(const PackageBuild& build, std::string text) {
  text = replace_all(replace_all(text, build.folder().string() + '/', ""), build.folder().string(), ".");
  for (const PrebuiltPackage* dependency : build.dependencies)
    text = replace_all(text, dependency->root.string(), kInstallPrefix);
  return text;
}

std::set<std::string> collect_sources(const PackageBuild& build, const Strings& sources, const std::string& more) {
  return SourceCollector(build).run(sources, more);
}

bool finish_result(PackageBuild& build, Strings folders) {
  folders.emplace_back(kCollected);
  std::multimap<std::string, std::string> originals;
  for (const std::string& file : list_tree(build.tree)) originals.emplace(fs::path(file).filename(), file);
  bool is_as_shipped = true;
  for (const auto& [file, real] : BazelFiles::of_build(build.plan, build.prefix(), build.folder()).sources) {
    if (!is_below_any(file, folders) || file.ends_with("/.collected")) continue;
    const std::string text = read_file(real).value_or("");
    warn_of_kept_path(build, file, text);
    const bool is_text = text.find('\0') == text.npos;
    const fs::path kept = build.folder() / "entry" / file;
    create_folders(kept.parent_path());
    FileHandle::open(kept, OpenMode::update).write_all(is_text ? without_local_paths(build, text) : text, kept);
    const auto [first, last] = originals.equal_range(fs::path(file).filename());
    is_as_shipped =
        is_as_shipped && std::any_of(first, last, [&](const auto& original) {
          return fs::is_regular_file(build.tree / original.second) && read_file(build.tree / original.second) == text;
        });
  }
  remove_tree(build.prefix());
  for (const std::string& folder : folders) create_folders(build.folder() / "entry" / folder);
  move_into_place(build.folder() / "entry", build.prefix());
  return is_as_shipped;
}

}  // namespace stax

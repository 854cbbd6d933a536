#include "git/git_use.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>

#include "base/glob.h"
#include "base/process.h"
#include "base/text.h"
#include "git/lfs.h"
#include "git/scratch_repository.h"

namespace stax {
namespace {

// A command of git that tells about the current commit.
struct GitQuery {
  std::string_view command;
  GitQuestion question;
  bool is_everyday_word;  // it counts only right after a word for git
};

constexpr std::array<GitQuery, 9> kGitQueries{{{"describe", GitQuestion::tag, false},
                                               {"name-rev", GitQuestion::tag, false},
                                               {"for-each-ref", GitQuestion::tag, false},
                                               {"show-ref", GitQuestion::tag, false},
                                               {"tag", GitQuestion::tag, true},
                                               {"rev-parse", GitQuestion::commit, false},
                                               {"rev-list", GitQuestion::commit, false},
                                               {"log", GitQuestion::commit, true},
                                               {"show", GitQuestion::commit, true}}};

// This leaves room for options between git and its command, as in `git -C ${FOLDER} --no-pager log`.
constexpr std::size_t kWordsOfGitOptions = 5;

constexpr std::array kScriptNames{"CMakeLists.txt", "*.cmake",   "*.cmake.in", "meson.build", "configure",
                                  "*.ac",           "Makefile*", "makefile*",  "GNUmakefile", "*.mk",
                                  "*.am",           "*.m4",      "*.sh",       "*.py",        "*.pl"};

std::vector<std::string_view> words_of_script(std::string_view code) {
  const auto is_in_word = [](char c) { return is_alnum(c) || c == '_' || c == '-'; };
  std::vector<std::string_view> words;
  for (const std::string_view line : split(code, '\n')) {
    if (trim(line).starts_with('#')) continue;
    for (auto word = std::ranges::find_if(line, is_in_word); word != line.end();) {
      const auto end = std::find_if_not(word, line.end(), is_in_word);
      words.emplace_back(word, end);
      word = std::find_if(end, line.end(), is_in_word);
    }
  }
  return words;
}

// `git` and `GIT_EXECUTABLE` stand for git, and `github` and `digit` do not.
bool stands_for_git(std::string_view word) { return ('_' + to_lower(word) + '_').find("_git_") != std::string::npos; }

GitQuestion question_of_format(std::string_view format) {
  const auto has = [&](const std::string& placeholder) { return format.find(placeholder) != format.npos; };
  // A sign or a space may follow the '%' of any placeholder.
  const bool shows_refs = std::ranges::any_of(std::array{"%", "%+", "%-", "% "}, [&](const std::string& start) {
    return has(start + 'd') || has(start + 'D');
  });
  return shows_refs || has("(describe") || has("(decorate") ? GitQuestion::tag : GitQuestion::commit;
}

// Hidden folders hold the scripts of CI, which no build runs.
bool is_build_script(const fs::path& folder, const std::string& path) {
  if (path.starts_with('.') || path.find("/.") != std::string::npos) return false;
  const std::string name = fs::path(path).filename();
  return std::ranges::any_of(kScriptNames, [&](const char* pattern) { return glob_matches(pattern, name); }) ||
         (fs::path(name).extension().empty() && FileStream(folder / path).next().starts_with("#!"));
}

class GitUseReader {
 public:
  GitUseReader(const fs::path& folder, const Store& store, const Environment& environment)
      : folder_(folder), store_(store), environment_(environment), files_(list_tree(folder)) {
    std::erase_if(files_, [&](const std::string& path) { return fs::is_symlink(folder / path); });
  }

  GitUse run() && {
    for (const std::string& path : files_) {
      if (is_build_script(folder_, path))
        use_.of_scripts = std::max(use_.of_scripts, question_of_script(text_of(path, kMaxMetadataBytes)));
    }
    if (any_attributes_mention("export-subst")) find_placeholders();
    if (any_attributes_mention("filter=lfs")) find_pointers();
    return std::move(use_);
  }

 private:
  // A file that is larger than `limit` counts as empty.
  [[nodiscard]] std::string text_of(const std::string& path, std::uint64_t limit) const {
    return fs::file_size(folder_ / path) > limit ? "" : read_file(folder_ / path).value_or("");
  }

  [[nodiscard]] bool any_attributes_mention(std::string_view text) const {
    return std::ranges::any_of(files_, [&](const std::string& path) {
      return fs::path(path).filename() == ".gitattributes" && text_of(path, kMaxMetadataBytes).find(text) != text.npos;
    });
  }

  // Only git knows the rules of .gitattributes. Without git, each of the `paths` is taken to have the attribute.
  [[nodiscard]] Strings with_attribute(Strings paths, const std::string& name, std::string_view value) const {
    if (paths.empty() || !find_program("git", environment_)) return paths;
    const Strings values = ScratchRepository(store_.staging_folder(), "", environment_).attribute(name, folder_, paths);
    Strings chosen;
    for (std::size_t i = 0; i < paths.size(); ++i) {
      if (values.at(i) == value) chosen.push_back(std::move(paths[i]));
    }
    return chosen;
  }

  void find_placeholders() {
    Strings paths = files_;
    std::erase_if(paths, [&](const std::string& path) {
      return placeholders_in(text_of(path, kLargestFileWithPlaceholders)).empty();
    });
    use_.files_with_placeholders = with_attribute(std::move(paths), "export-subst", "set");
    for (const std::string& path : use_.files_with_placeholders) {
      const std::string text = text_of(path, kLargestFileWithPlaceholders);
      for (const std::string_view format : placeholders_in(text))
        use_.of_placeholders = std::max(use_.of_placeholders, question_of_format(format));
    }
  }

  void find_pointers() {
    const auto object_of = [&](const std::string& path) {
      return parse_lfs_pointer(text_of(path, kMaxLfsPointerBytes));
    };
    Strings paths = files_;
    std::erase_if(paths, [&](const std::string& path) { return !object_of(path); });
    for (const std::string& path : with_attribute(std::move(paths), "filter", "lfs"))
      use_.lfs_files.push_back({path, object_of(path).value()});
  }

  static constexpr std::uint64_t kLargestFileWithPlaceholders = std::uint64_t{64} << 20U;

  const fs::path& folder_;
  const Store& store_;
  const Environment& environment_;
  Strings files_;
  GitUse use_;
};

// A note is a list of records that each end in a NUL, as a path may hold any other byte. The first record has the two
// questions. Each further one is "subst <path>" or "<digest> <size> <path>".
std::string note_of(const GitUse& use) {
  std::string note =
      fmt::format("{}{}", static_cast<int>(use.of_scripts), static_cast<int>(use.of_placeholders)) + '\0';
  for (const std::string& path : use.files_with_placeholders) note += "subst " + path + '\0';
  for (const auto& [path, object] : use.lfs_files)
    note += fmt::format("{} {} {}", object.digest.str(), object.size, path) + '\0';
  return note;
}

}  // namespace

GitQuestion question_of_script(std::string_view code) {
  const std::vector<std::string_view> words = words_of_script(code);
  if (std::ranges::none_of(words, stands_for_git)) return GitQuestion::none;
  GitQuestion question = GitQuestion::none;
  for (std::size_t i = 0; i < words.size(); ++i) {
    const auto query = std::ranges::find(kGitQueries, words[i], &GitQuery::command);
    if (query == kGitQueries.end()) continue;
    const auto before = std::span(words).first(i).last(std::min(i, kWordsOfGitOptions));
    if (!query->is_everyday_word || std::ranges::any_of(before, stands_for_git))
      question = std::max(question, query->question);
  }
  return question;
}

std::vector<std::string_view> placeholders_in(std::string_view text) {
  std::vector<std::string_view> formats;
  for (std::size_t start = text.find(kPlaceholderStart); start != text.npos; start = text.find(kPlaceholderStart)) {
    text.remove_prefix(start + kPlaceholderStart.size());
    const std::size_t end = text.find('$');
    if (end == text.npos) break;
    formats.push_back(text.substr(0, end));
    text.remove_prefix(end + 1);
  }
  return formats;
}

GitUse read_git_use(const fs::path& folder, const Store& store, const Environment& environment) {
  if (auto noted = noted_git_use(folder.filename(), store)) return std::move(*noted);
  GitUse use = GitUseReader(folder, store, environment).run();
  try {
    store.write_note(git_use_note(folder.filename(), store), note_of(use));
  } catch (const Error&) {
    // The store may be read-only.
  }
  return use;
}

std::optional<GitUse> noted_git_use(const std::string& folder, const Store& store) {
  const std::string note = read_file(git_use_note(folder, store)).value_or("");
  if (note.find_first_not_of("012") != 2 || !note.ends_with('\0')) return std::nullopt;
  GitUse use{.of_scripts = static_cast<GitQuestion>(note[0] - '0'),
             .of_placeholders = static_cast<GitQuestion>(note[1] - '0')};
  for (const std::string_view record : split(note, '\0')) {
    const auto [kind, rest] = split_once(record, ' ');
    if (kind == "subst") use.files_with_placeholders.emplace_back(rest);
    if (!kind.starts_with("sha256:")) continue;
    const auto [size, path] = split_once(rest, ' ');
    Descriptor object{.media_type = std::string(kLfsMediaType), .digest = Digest::parse(kind)};
    std::from_chars(size.data(), size.data() + size.size(), object.size);
    use.lfs_files.push_back({std::string(path), std::move(object)});
  }
  return use;
}

fs::path git_use_note(const std::string& folder, const Store& store) {
  return store.section(Section::trees) / (folder + "-git-use");
}

}  // namespace stax

#include "toolchain/msvc_call.h"

#include <algorithm>
#include <ranges>

#include "base/text.h"
#include "base/windows_words.h"

namespace stax::msvc {
namespace {

constexpr int kMostNestedFiles = 16;

void add_with_response_files(const Strings& words, const Inputs& inputs, int depth, Strings& all) {
  for (const std::string& word : words) {
    if (word.starts_with('@') && depth < kMostNestedFiles && inputs.is_file(word.substr(1))) {
      const std::string text = decode_text(inputs.read(word.substr(1)).value_or(""));
      add_with_response_files(windows_words(text), inputs, depth + 1, all);
    } else {
      all.push_back(word);
    }
  }
}

std::string with_slashes(std::string_view path) { return replace_all(path, "\\", "/"); }

class CommandLineReader {
 public:
  explicit CommandLineReader(const Driver& driver) : driver_(driver) {}

  CompilerCall read(const Strings& words) && {
    using enum CompilerCall::Goal;
    const auto end = std::ranges::find_if(words, [](const std::string& word) { return as_option(word) == "-link"; });
    const auto dashes = std::find(words.begin(), end, "--");
    for (const Strings& flag : driver_.split_flags({words.begin(), dashes})) read_flag(flag.front());
    if (dashes != end) inputs_.insert(inputs_.end(), std::next(dashes), end);
    Strings for_linker(end == words.end() ? end : std::next(end), words.end());
    for (const std::string& input : inputs_) {
      const std::string suffix = to_lower(fs::path(input).extension().native());
      const bool is_cxx = is_listed(".cpp .cxx .cc .c++ .ixx .cppm", suffix);
      if (is_cxx) call_.language = Language::cxx;
      const bool is_source = is_cxx || suffix == ".c" || (has("-TC -TP") && !is_listed(".obj .lib .res", suffix));
      (is_source ? call_.sources : for_linker).push_back(with_slashes(input));
    }
    if (call_.sources.empty() && for_linker.empty()) return {};
    if (has("-TC -TP")) call_.language = has("-TP") ? Language::cxx : Language::c;
    call_.goal = has("-E -EP -P") ? preprocess : (has("-c -Zs") ? compile : link);
    call_.prints_headers = !call_.sources.empty();
    call_.can_list_headers = call_.prints_headers && !has("-showIncludes");
    append(call_.include_folders, system_folders_);

    CompilerCall of_linker = linker_call_of(driver_, for_linker);
    append(call_.named_files, of_linker.named_files);
    call_.library_folders = std::move(of_linker.library_folders);
    call_.libraries = std::move(of_linker.libraries);
    return std::move(call_);
  }

 private:
  void read_flag(const std::string& word) {
    const std::string option = as_option(word);
    if (option.empty()) return inputs_.push_back(word);
    options_.push_back(option);
    if (option.starts_with("-Tp")) call_.language = Language::cxx;
    if (is_listed("-Tc* -Tp*", option)) return call_.sources.push_back(with_slashes(option.substr(3)));
    const PathFlag named = driver_.path_in(option);
    if (named.path.empty()) return;
    if (named.kind != PathFlag::Kind::include_folder) return call_.named_files.push_back(named.path);
    (named.start == "-I" ? call_.include_folders : system_folders_).push_back(named.path);
  }

  [[nodiscard]] bool has(std::string_view options) const {
    return std::ranges::any_of(options_, [&](const std::string& option) { return is_listed(options, option); });
  }

  const Driver& driver_;
  CompilerCall call_;
  Strings options_;
  Strings inputs_;
  Strings system_folders_;
};

bool starts_with_path(std::string_view text) {
  const bool has_drive = text.size() > 2 && is_alnum(text[0]) && text[1] == ':' && (text[2] == '\\' || text[2] == '/');
  return has_drive || is_listed(R"(/* \\* ./* .\*)", text);
}

// The first text in quotes.
std::string quoted_in(std::string_view text) {
  const std::size_t start = text.find_first_of("'\"");
  const std::size_t end = start == text.npos ? start : text.find(text[start], start + 1);
  return end == text.npos ? "" : std::string(text.substr(start + 1, end - start - 1));
}

}  // namespace

// Outside Windows an absolute path looks like an option.
std::string as_option(std::string_view word) {
  std::error_code absent;
  if (word.size() < 2 || (word[0] != '-' && (word[0] != '/' || fs::exists(word, absent)))) return {};
  return '-' + std::string(word.substr(1));
}

Strings expanded(const Strings& words, const Inputs& inputs) {
  Strings all;
  add_with_response_files(words, inputs, 0, all);
  return all;
}

CompilerCall call_of(const Driver& driver, const Strings& words) { return CommandLineReader(driver).read(words); }

CompilerCall linker_call_of(const Driver& driver, const Strings& words) {
  using enum LinkItem::Kind;
  CompilerCall call;
  for (const LinkItem& item : driver.parse_link_flags(words)) {
    if (item.kind == folder) call.library_folders.push_back(item.value);
    if (item.kind == library) call.libraries.push_back(item.value);
    if (item.kind == file) call.named_files.push_back(item.value);
    if (const PathFlag named = driver.path_in(item.value); item.kind == option && named.kind == PathFlag::Kind::file)
      call.named_files.push_back(named.path);
    if (item.kind == file || item.kind == library) call.goal = CompilerCall::Goal::link;
  }
  // Objects ask for the start-up code of the C runtime by themselves.
  if (call.goal == CompilerCall::Goal::link) add_unique(call.libraries, {"libcmt", "libcmtd", "msvcrt", "msvcrtd"});
  return call;
}

std::string include_note_in(std::string_view output, std::string_view header) {
  for (const std::string_view line : split(output, '\n')) {
    if (!to_lower(trim(line)).ends_with(header)) continue;
    for (std::size_t at = line.find(' '); at != line.npos; at = line.find(' ', at + 1)) {
      if (starts_with_path(line.substr(at + 1))) return std::string(trim(line.substr(0, at)));
    }
  }
  return {};
}

// The number of an error is the same in every language. Its text has colons before and after the name.
std::optional<PrintedHeader> header_in(std::string_view line, std::string_view include_note) {
  if (!include_note.empty() && line.starts_with(include_note))
    return PrintedHeader{with_slashes(trim(line.substr(include_note.size())))};
  std::string missing;
  if (const std::size_t at = line.find(" C1083:"); at != line.npos)
    missing = quoted_in(split_once(split_once(line.substr(at), ':').second, ':').second);
  if (const std::size_t at = line.find("error: '"); at != line.npos && contains(line, "' file not found"))
    missing = quoted_in(line.substr(at));
  return missing.empty() ? std::nullopt : std::optional(PrintedHeader{with_slashes(missing), true});
}

}  // namespace stax::msvc

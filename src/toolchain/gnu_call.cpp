#include "toolchain/gnu_call.h"

#include <algorithm>
#include <map>

#include "base/text.h"

namespace stax::gnu {
namespace {

constexpr int kDeepestResponseFile = 16;
constexpr std::string_view kHeaderListFlags = "-MD -MMD -MP -MG -MF* -MT* -MQ* -Wp,-MD,* -Wp,-MMD,*";
// With these, a compile writes more than an object, or reads what its list of headers leaves out.
constexpr std::string_view kFlagsBeyondAnObject =
    "-S -v -H -MJ* -Wa,-a* -Xclang -Xassembler -aux-info --coverage -coverage --precompile --save-temps* -save-temps* "
    "-gsplit-dwarf* -include-pch* -fcallgraph-info* -fdeps* -fdump* -fmodule* -fopt-info* -fpch* "
    "-fplugin* -fprebuilt* -fprofile* -fsave* -fstack-usage -fsyntax-only -ftest-coverage -ftime*";

// The linker's map and run path differ between checkouts, so each must be a flag that can be treated alone.
void add_linker_flags(const Strings& words, Strings& flags) {
  Strings rest;
  for (std::size_t i = 0; i < words.size(); ++i) {
    const auto [name, joined] = split_once(words[i], '=');
    const bool is_run_path = is_listed("-rpath --rpath", name);
    if ((!is_run_path && !is_listed("-Map --Map", name)) || (joined.empty() && i + 1 == words.size())) {
      rest.push_back(words[i]);
      continue;
    }
    const std::string value(joined.empty() ? words[++i] : joined);
    for (const std::string_view path : is_run_path ? split(value, ':') : std::vector<std::string_view>{value})
      flags.push_back((is_run_path ? "-Wl,-rpath," : "-Wl,-Map=") + std::string(path));
  }
  if (!rest.empty()) flags.push_back("-Wl," + join(rest, ","));
}

void add_expanded(const Strings& words, const Inputs& inputs, int depth, Strings& flags) {
  for (std::size_t i = 0; i < words.size(); ++i) {
    const std::string& word = words[i];
    if (word.starts_with('@') && depth < kDeepestResponseFile && inputs.is_file(word.substr(1))) {
      add_expanded(shell_words(inputs.read(word.substr(1)).value_or("")), inputs, depth + 1, flags);
    } else if (word == "-Xlinker" && i + 1 < words.size() && is_listed("-Map=* --Map=* -rpath=*", words[i + 1])) {
      add_linker_flags({words[++i]}, flags);
    } else if (word == "-Xlinker" && i + 3 < words.size() && is_listed("-Map --Map -rpath", words[i + 1])) {
      add_linker_flags({words[i + 1], words[i + 3]}, flags);
      i += 3;
    } else if (word.starts_with("-Wl,")) {
      const bool has_value_apart = is_listed("-Wl,-rpath -Wl,-Map", word) && i + 1 < words.size() &&
                                   (words[i + 1].starts_with("-Wl,") || !words[i + 1].starts_with('-'));
      const std::string value = has_value_apart ? words[++i] : "";
      const std::string whole = value.empty() ? word : word + ',' + value.substr(value.starts_with("-Wl,") ? 4 : 0);
      const std::vector<std::string_view> parts = split(std::string_view(whole).substr(4), ',');
      add_linker_flags({parts.begin(), parts.end()}, flags);
    } else {
      flags.push_back(word);
    }
  }
}

// Nothing for an input that is not preprocessed. `named` is the language that -x has set.
std::optional<Language> language_of_input(const fs::path& input, std::string_view named, Language of_compiler) {
  if (!named.empty() && named != "none") {
    if (named == "assembler" || named.ends_with("cpp-output")) return std::nullopt;
    return contains(named, "c++") ? Language::cxx : Language::c;
  }
  const std::string suffix = input.extension();
  if (is_listed(".cc .cp .cpp .cxx .c++ .C .CPP .mm .hpp .hh .hxx .cppm .ixx", suffix)) return Language::cxx;
  return input == "-" || is_listed(".c .h .m .S .sx", suffix) ? std::optional(of_compiler) : std::nullopt;
}

class CallReader {
 public:
  explicit CallReader(Language language) : of_compiler_(language) {}

  void read(const Strings& flag) {
    const std::string& first = flag.front();
    if (first == "-" || !first.starts_with('-')) return read_input(first);
    const std::string joined = join(flag, "");
    if (first.starts_with("-x")) {
      named_language_ = joined.substr(2);
    } else if (first.starts_with("-o")) {
      output_ = joined.substr(2);
    } else if (is_listed(kHeaderListFlags, first)) {
      read_list_flag(joined);
    } else if (first.starts_with("-l")) {
      call_.libraries.push_back(first.substr(2));
    } else {
      read_other(flag);
    }
  }

  CompilerCall finish() && {
    using enum CompilerCall::Goal;
    for (const char* start : {"-iquote", "-I", "-isystem", "-idirafter"})
      append(call_.include_folders, folders_[start]);
    // A link may have no other inputs than those in its flags.
    if (!has_input_ && output_.empty()) return {};
    const auto has = [&](std::string_view flags) {
      return std::ranges::any_of(others_, [&](const std::string& flag) { return is_listed(flags, flag); });
    };
    call_.goal = has("-E -M -MM") ? preprocess : (has("-c -S -fsyntax-only --precompile") ? compile : link);
    call_.can_list_inputs = call_.goal == link && !output_.starts_with("/dev/std") && output_ != "-" &&
                            !has("-Wl,--version -Wl,--help -Wl,-v -Wl,-V -Wl,--verbose -Wl,-t -Wl,--trace -Wl,-M");
    if (call_.goal == compile && call_.sources.size() == 1 && language_of(call_.sources.front()) && output_ != "-" &&
        !has(kFlagsBeyondAnObject))
      call_.object = output_.empty() ? fs::path(call_.sources.front()).stem().string() + ".o" : output_;
    // Each source would write the list anew.
    if (call_.sources.size() != 1 || has("-M -MM")) {
      call_.header_list.clear();
    } else if (!lists_headers_) {
      call_.can_list_headers = call_.header_list.empty();
    } else if (call_.header_list.empty() && call_.goal == compile && !output_.empty()) {
      call_.header_list = fs::path(output_).replace_extension(".d");
    }
    return std::move(call_);
  }

 private:
  void read_input(const std::string& input) {
    has_input_ = true;
    const auto language = language_of_input(input, named_language_, of_compiler_);
    (language ? call_.sources : call_.named_files).push_back(input);
    if (language == Language::cxx) call_.language = Language::cxx;
  }

  void read_list_flag(const std::string& flag) {
    if (flag.starts_with("-MF")) call_.header_list = flag.substr(3);
    if (flag.starts_with("-Wp,")) call_.header_list = split(flag, ',').at(2);
    lists_headers_ = lists_headers_ || is_listed("-MD -MMD -Wp,*", flag);
  }

  void read_other(const Strings& flag) {
    const std::string& first = flag.front();
    const PathFlag named = gnu_driver().path_in(first);
    const FlagRole role = gnu_driver().role_of(first);
    others_.push_back(first);
    if (is_listed("-nostdinc* -nostdlibinc -stdlib=* --sysroot=* -isysroot* --target=* -target", first))
      call_.system_flags.push_back(join(flag, " "));
    if (role == FlagRole::native_tuning || role == FlagRole::runtime_library) call_.notable_flags.push_back(first);
    if (named.kind == PathFlag::Kind::include_folder) return folders_[named.start].push_back(named.path);
    if (named.kind == PathFlag::Kind::library_folder) return call_.library_folders.push_back(named.path);
    if (role == FlagRole::own_outputs || is_listed("-D* -Wl,--dependency-file*", first)) return;
    if (is_listed("-fprofile-use=* -fprofile-instr-use=*", first))
      call_.named_files.push_back(fs::path(split_once(first, '=').second) / "default.profdata");
    if (!named.path.empty()) return call_.named_files.push_back(named.path);
    // No table has every flag that names a file.
    const std::string parts = replace_all(join(flag, ","), "=", ",");
    for (const std::string_view part : split(parts, ',')) {
      if (is_absolute_path(part)) call_.named_files.emplace_back(part);
    }
  }

  Language of_compiler_;
  CompilerCall call_;
  std::map<std::string, Strings> folders_;  // by their flag
  Strings others_;
  std::string named_language_;
  std::string output_;
  bool has_input_ = false;
  bool lists_headers_ = false;
};

}  // namespace

Strings expanded(const Strings& words, const Inputs& inputs) {
  Strings flags;
  add_expanded(words, inputs, 0, flags);
  return flags;
}

CompilerCall call_of(const Strings& words, Language language) {
  CallReader reader(language);
  for (const Strings& flag : gnu_driver().split_flags(words)) reader.read(flag);
  return std::move(reader).finish();
}

Strings adjusted(const Strings& words, const Strings& unwanted_folders) {
  Strings kept;
  for (std::size_t i = 0; i < words.size(); ++i) {
    const std::string& word = words[i];
    const bool has_value_apart = is_listed("-I -L -isystem -idirafter", word) && i + 1 < words.size();
    const PathFlag named = gnu_driver().path_in(has_value_apart ? word + words[i + 1] : word);
    const bool is_searched =
        named.kind == PathFlag::Kind::include_folder || named.kind == PathFlag::Kind::library_folder;
    if (is_searched &&
        std::ranges::count(unwanted_folders, (named.path / "").lexically_normal().parent_path().string()) > 0) {
      if (has_value_apart) ++i;
    } else {
      kept.push_back(is_listed("-MMD -Wp,-MMD,*", word) ? replace_all(word, "-MMD", "-MD") : word);
    }
  }
  return kept;
}

Strings only_list_headers(const Strings& words) {
  Strings kept;
  for (const Strings& flag : gnu_driver().split_flags(words)) {
    const bool is_dropped = is_listed(kHeaderListFlags, flag.front()) || is_listed("-o* -c -S -E -MM -v", flag.front());
    if (!is_dropped) append(kept, flag);
  }
  append(kept, {"-M", "-MG", "-w", "-Wno-error"});
  return kept;
}

Strings headers_in(std::string_view make_rules) {
  Strings files;
  std::string word;
  bool is_target = true;
  const std::string rules = std::string(make_rules) + '\n';
  for (std::size_t at = 0; at < rules.size(); ++at) {
    const std::string_view rest = std::string_view(rules).substr(at, 2);
    if (rest == "\\ " || rest == "\\#" || rest == "$$") {
      word += rules[++at];
      continue;
    }
    const bool ends_targets = rest == ": " || rest == ":\n";
    if (rest[0] != ' ' && rest[0] != '\n' && rest != "\\\n" && !ends_targets) {
      word += rest[0];
      continue;
    }
    if (!word.empty() && !is_target) files.push_back(word);
    word.clear();
    is_target = rest[0] == '\n' || (is_target && !ends_targets);
    if (rest == "\\\n") ++at;
  }
  return files;
}

// As GNU ld, gold, lld, mold and Apple's linker print them: a path, alone or with a member of the archive.
std::string input_in(std::string_view line) {
  if (line.starts_with("trace: ")) line = split_once(line, ' ').second;
  if (line.starts_with("-l") && line.ends_with(')')) line = line.substr(line.find('('));
  if (line.starts_with('(')) return std::string(split_once(line.substr(1), ')').first);
  const std::string path(line.ends_with(')') ? line.substr(0, line.rfind('(')) : line);
  std::error_code too_long;
  // The compiler has removed its temporary objects by the time that they are read here.
  return fs::is_regular_file(path, too_long) || (is_absolute_path(path) && path.ends_with(".o")) ? path : "";
}

}  // namespace stax::gnu

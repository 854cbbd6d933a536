#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "base/environment.h"
#include "model/component.h"
#include "model/platform.h"

namespace stax {

// What a compiler turns out to be when it runs with its flags.
struct CompilerIdentity {
  std::string version;      // such as "gcc version 12.2.0 (Debian 12.2.0-14)"
  std::string target;       // such as x86_64-linux-gnu
  std::string c_library;    // such as "glibc 2.36"
  std::string cxx_library;  // such as "libstdc++ 12 (20220819)"
  std::string effect;       // a hash of its macros, its spec files, and the flags that reach its back end
  Strings default_include_folders;
  Strings forced_include_folders;  // those among them that a wrapper or a variable adds, and no flag takes away
  Strings basic_headers;           // the files that it reads for a few headers of the C standard
  std::string include_note;        // what it prints before each header under /showIncludes, in its user's language
  bool is_big_endian = false;
  bool is_wrapper = false;  // the program is not the compiler itself, and may read any variable or file

  [[nodiscard]] bool is_gcc() const { return version.starts_with("gcc "); }
};

// How a compiler assembles and links, with its flags.
struct LinkerIdentity {
  std::string effect;  // a hash of the flags that reach the linker
  Strings library_folders;
  Strings libraries;  // those that it links unasked, as -l takes them
  Strings programs;   // the assembler and the linker, unless they are built in: each a path, or a name on PATH
};

template <typename Identity>
struct ProbeAnswer {
  Identity identity;
  Strings sources;  // the files and folders that the answer came from, and those whose absence it came from
};

// What one command line has a compiler do.
struct CompilerCall {
  enum class Goal : std::uint8_t { nothing, preprocess, compile, link };

  Goal goal = Goal::nothing;
  Language language = Language::c;
  Strings sources;          // those that are preprocessed; "-" is the standard input
  Strings include_folders;  // in the order of the search
  Strings library_folders;
  Strings libraries;
  Strings named_files;      // each word, or part of one, that may name a file to read
  Strings system_flags;     // those that give it other system folders
  Strings notable_flags;    // those that tune for this processor, or need a runtime library
  std::string header_list;  // the file into which the call itself lists all the headers that it reads
  std::string object;       // what it compiles its one source into, if it writes nothing else but the list of headers
  bool prints_headers = false;    // among its messages, and not into a file
  bool can_list_headers = false;  // with list_headers_flags
  bool can_list_inputs = false;   // with list_inputs_flag
};

// A header that a compiler has read, by its path, or that it has looked for in vain, by its name.
struct PrintedHeader {
  std::string name;
  bool is_missing = false;

  friend bool operator==(const PrintedHeader&, const PrintedHeader&) = default;
};

enum class FlagRole : std::uint8_t {
  other,
  diagnostic,          // it changes only what the compiler says
  warning_off,         // likewise, but the compiler may refuse the code without it
  warnings_as_errors,  // likewise, but the compiler may refuse the code with it
  own_outputs,         // it says where and how one build writes its own files
  optimisation,
  debug_information,
  position_independence,
  runtime_library,  // the code needs a library that the same flag makes the linker add
  native_tuning,
  toolchain_path,  // it names a part of the toolchain, whose effect a probe sees
};

[[nodiscard]] constexpr bool is_about_diagnostics(FlagRole role) {
  return role == FlagRole::diagnostic || role == FlagRole::warning_off || role == FlagRole::warnings_as_errors;
}

// A flag that has the compiler read a file, or names a folder to search.
struct PathFlag {
  enum class Kind : std::uint8_t { file, include_folder, library_folder, run_path };

  std::string start;  // all before the path
  fs::path path;      // empty for a flag of another sort
  Kind kind = Kind::file;
};

struct Standard {
  Language language = Language::cxx;
  std::string year;  // such as 17, or the name of a draft
  bool has_extensions = true;
};

// Where a compiler that can serve several targets is to take its parts from. Each may be empty.
struct ToolchainPlaces {
  std::string target;
  std::string external_toolchain;
  std::string sysroot;
};

// The command line of one family of compilers. No other code spells or parses a flag, so another family takes one more
// class.
class Driver {
 public:
  enum class Family : std::uint8_t { gnu, apple, msvc, clang_cl };

  virtual ~Driver() = default;

  [[nodiscard]] virtual Family family() const = 0;
  // Whether it has MSVC's command line. Builds then run the linker themselves, and link flags are the linker's own.
  [[nodiscard]] bool is_msvc() const { return family() == Family::msvc || family() == Family::clang_cl; }
  // By their names on PATH. There is no linker where the compiler runs it.
  [[nodiscard]] virtual std::string usual_linker() const = 0;
  [[nodiscard]] virtual std::string usual_archiver() const = 0;
  // Where builds run the linker themselves, the compiler then takes the same one for a check that links.
  [[nodiscard]] virtual Strings choose_linker(const fs::path& /*linker*/) const { return {}; }

  // Splits a command line into flags, each with its arguments. A flag that can hold its value becomes one word.
  [[nodiscard]] virtual std::vector<Strings> split_flags(const Strings& words) const = 0;
  // With the words of each response file in place of its name, and with the linker's paths each in a flag of its own.
  [[nodiscard]] virtual Strings expanded(const Strings& words, const Inputs& inputs) const = 0;
  [[nodiscard]] virtual FlagRole role_of(std::string_view flag) const = 0;
  // Whether the program will write files into the folder that it was compiled in, as one that counts its coverage does.
  [[nodiscard]] virtual bool writes_beside_objects(std::string_view flag) const = 0;
  [[nodiscard]] virtual PathFlag path_in(std::string_view flag) const = 0;
  // Empty for a flag of another sort.
  [[nodiscard]] virtual std::string sysroot_in(std::string_view flag) const = 0;
  [[nodiscard]] virtual std::optional<Standard> standard_in(std::string_view flag) const = 0;
  [[nodiscard]] virtual std::vector<CompileItem> parse_compile_flags(const Strings& words) const = 0;
  [[nodiscard]] virtual std::vector<LinkItem> parse_link_flags(const Strings& words) const = 0;

  // Paths must be absolute. An item that no flag can say, such as a component, gives no word.
  [[nodiscard]] virtual Strings spell(const CompileItem& item) const = 0;
  [[nodiscard]] virtual Strings spell(const LinkItem& item) const = 0;
  [[nodiscard]] virtual std::string spell(const Standard& standard) const = 0;
  [[nodiscard]] virtual Strings spell(const ToolchainPlaces& places) const = 0;
  [[nodiscard]] virtual std::string system_include_flag(const fs::path& folder) const = 0;
  // The compiler then searches these in place of its own system folders.
  [[nodiscard]] virtual Strings replace_system_folders(const Strings& folders) const = 0;
  // It then tells where it has found each header, and not where a link there leads.
  [[nodiscard]] virtual Strings exact_header_flags(const CompilerIdentity& compiler) const = 0;
  [[nodiscard]] virtual Strings for_linker(const Strings& words) const = 0;
  // Debug information and __FILE__ then have `to` in place of `from`. cl.exe has no flag for that.
  [[nodiscard]] virtual Strings map_path(std::string_view from, std::string_view to,
                                         const CompilerIdentity& compiler) const = 0;
  [[nodiscard]] virtual Strings position_independence_flags() const = 0;
  [[nodiscard]] virtual std::string native_tuning_flag(const Platform& platform) const = 0;
  // What CMake gives a language in every configuration.
  [[nodiscard]] virtual Strings language_flags(Language language) const = 0;
  // Those of a project's flags that no package may override.
  [[nodiscard]] virtual Strings binding_flags(const Strings& flags) const = 0;
  // What CMake gives one of its four configurations. Empty for any other.
  [[nodiscard]] virtual Strings configuration_flags(std::string_view configuration) const = 0;
  // Writes `word` into `file`, and gives the word that has the compiler read it there.
  [[nodiscard]] virtual std::string through_response_file(const std::string& word, const fs::path& file) const = 0;

  // What a program in C must link to use code in this language.
  [[nodiscard]] virtual std::vector<LinkItem> runtime_of(Language language, const CompilerIdentity& cxx) const = 0;
  [[nodiscard]] virtual Strings compile_arguments(const fs::path& source, const fs::path& object) const = 0;
  // Those of the archiver, which the objects follow.
  [[nodiscard]] virtual Strings archive_arguments(const fs::path& archive) const = 0;
  // The arguments that link `input` so that each symbol which is missing, and nothing else, is an error.
  [[nodiscard]] virtual Strings trial_link_arguments(const fs::path& input, const fs::path& program) const = 0;
  [[nodiscard]] virtual std::set<std::string> undefined_symbols(std::string_view linker_errors) const = 0;

  // `words` are expanded. `language` is the one that the compiler takes a source in C for.
  [[nodiscard]] virtual CompilerCall call_of(const Strings& words, Language language) const = 0;
  [[nodiscard]] virtual CompilerCall linker_call_of(const Strings& words) const = 0;
  // The same command line, but it lists the system's headers too, keeps its debug information in the object, and has no
  // flag that names these folders.
  [[nodiscard]] virtual Strings adjusted(const Strings& words, const Strings& unwanted_folders) const = 0;
  // With `flags` behind its own.
  [[nodiscard]] virtual Strings with_flags(Strings words, const Strings& flags) const = 0;
  [[nodiscard]] virtual Strings list_headers_flags(const fs::path& file) const = 0;

  // For a call that prints its headers: nothing if the line tells of none.
  [[nodiscard]] virtual std::optional<PrintedHeader> header_in(std::string_view /*line*/,
                                                               std::string_view /*include_note*/) const {
    return std::nullopt;
  }
  // For any other call: a command line that only prints the headers which `words` read, or look for in vain.
  [[nodiscard]] virtual Strings only_list_headers(const Strings& /*words*/) const { return {}; }
  [[nodiscard]] virtual Strings headers_in(std::string_view /*list*/) const { return {}; }
  // For a call that can list its inputs: the linker then prints a line for each file that it reads.
  [[nodiscard]] virtual std::string list_inputs_flag() const { return {}; }
  // Empty if the line is none of those.
  [[nodiscard]] virtual std::string input_in(std::string_view /*line*/) const { return {}; }
  // Whether the command line only asks where the compiler looks for libraries.
  [[nodiscard]] virtual bool asks_for_folders(const Strings& /*words*/) const { return false; }
  // The answer to that, with `folder` as the only one for libraries.
  [[nodiscard]] virtual std::string with_library_folder(std::string_view answer, const std::string& /*folder*/) const {
    return std::string(answer);
  }
  // Whether the compiler says that one of its programs got SIGKILL.
  [[nodiscard]] virtual bool tells_of_a_kill(std::string_view errors) const = 0;

  // The variables that the compiler itself reads.
  [[nodiscard]] virtual Strings variables() const = 0;
  // `command` is a compiler with its flags, or the linker where builds run that themselves.
  [[nodiscard]] virtual ProbeAnswer<CompilerIdentity> probe(Strings command, Language language,
                                                            const Environment& environment) const = 0;
  [[nodiscard]] virtual ProbeAnswer<LinkerIdentity> probe_linker(Strings command,
                                                                 const Environment& environment) const = 0;
};

// As the variable VSLANG, it has cl.exe speak English where that language is installed.
inline constexpr const char* kEnglishInVisualStudio = "1033";

// That of GCC and Clang. Descriptions and .pc files are written in it, whatever the compiler.
[[nodiscard]] const Driver& gnu_driver();
// The same, with Apple's linker behind it.
[[nodiscard]] const Driver& apple_driver();
[[nodiscard]] const Driver& msvc_driver(bool is_clang);
[[nodiscard]] const Driver& driver_of(Driver::Family family);
// By the compiler's name.
[[nodiscard]] const Driver& driver_for(const Strings& command, const Platform& platform);

// The option and its arguments.
template <typename Item>
[[nodiscard]] Strings words_in(const Item& item) {
  Strings words{item.value};
  words.insert(words.end(), item.arguments.begin(), item.arguments.end());
  return words;
}

}  // namespace stax

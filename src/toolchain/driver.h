#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "base/environment.h"
#include "model/component.h"

namespace stax {

// What a compiler turns out to be when it runs with its flags.
struct CompilerIdentity {
  std::string version;      // such as "gcc version 12.2.0 (Debian 12.2.0-14)"
  std::string target;       // such as x86_64-linux-gnu
  std::string c_library;    // such as "glibc 2.36"
  std::string cxx_library;  // such as "libstdc++ 12 (20220819)"
  std::string effect;       // a hash of its macros, of its basic headers, and of the flags that reach its back end
  Strings default_include_folders;
  bool is_big_endian = false;
};

struct ProbeAnswer {
  CompilerIdentity identity;
  std::map<std::string, std::string> stamps;  // of the files that the answer came from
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

// A flag that has the compiler read a file or search a folder.
struct PathFlag {
  enum class Kind : std::uint8_t { file, include_folder, library_folder };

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
  virtual ~Driver() = default;

  // Splits a command line into flags, each with its arguments. A flag that can hold its value becomes one word.
  [[nodiscard]] virtual std::vector<Strings> split_flags(const Strings& words) const = 0;
  [[nodiscard]] virtual FlagRole role_of(std::string_view flag) const = 0;
  [[nodiscard]] virtual PathFlag path_in(std::string_view flag) const = 0;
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
  [[nodiscard]] virtual std::string for_linker(const Strings& words) const = 0;
  // Debug information and __FILE__ then have `to` in place of `from`.
  [[nodiscard]] virtual std::string map_path(std::string_view from, std::string_view to) const = 0;
  [[nodiscard]] virtual std::string position_independence_flag() const = 0;
  [[nodiscard]] virtual std::string native_tuning_flag(const Platform& platform) const = 0;
  // What CMake gives one of its four configurations. Empty for any other.
  [[nodiscard]] virtual Strings configuration_flags(std::string_view configuration) const = 0;
  // Writes `word` into `file`, and gives the word that has the compiler read it there.
  [[nodiscard]] virtual std::string through_response_file(const std::string& word, const fs::path& file) const = 0;

  // What a program in C must link to use code in this language.
  [[nodiscard]] virtual std::vector<LinkItem> runtime_of(Language language, const CompilerIdentity& cxx) const = 0;
  // The arguments that link `source` so that each symbol which is missing, and nothing else, is an error.
  [[nodiscard]] virtual Strings trial_link_arguments(const fs::path& source, const fs::path& program) const = 0;
  [[nodiscard]] virtual std::set<std::string> undefined_symbols(std::string_view linker_errors) const = 0;

  // These run `command`, which is a compiler with its flags.
  [[nodiscard]] virtual ProbeAnswer probe(Strings command, Language language, const Environment& environment) const = 0;
  [[nodiscard]] virtual std::vector<fs::path> library_folders(Strings command,
                                                              const Environment& environment) const = 0;
};

// That of GCC and Clang. Descriptions and .pc files are written in it, whatever the compiler.
[[nodiscard]] const Driver& gnu_driver();

// The option and its arguments.
template <typename Item>
[[nodiscard]] Strings words_in(const Item& item) {
  Strings words{item.value};
  words.insert(words.end(), item.arguments.begin(), item.arguments.end());
  return words;
}

}  // namespace stax

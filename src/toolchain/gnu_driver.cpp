#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "base/temporary.h"
#include "base/text.h"
#include "toolchain/binary_format.h"
#include "toolchain/gnu_call.h"
#include "toolchain/gnu_probe.h"

namespace stax {
namespace {

struct KnownFlags {
  FlagRole role;
  std::string_view patterns;  // separated by spaces; a '*' at the end stands for any text
};

// The first match counts.
constexpr auto kKnownFlags = std::to_array<KnownFlags>({
    {FlagRole::own_outputs, "-Wl,-Map=*"},
    {FlagRole::other, "-Wl,* -Wa,* -Wp,*"},
    {FlagRole::warnings_as_errors, "-Werror* -pedantic-errors --pedantic-errors"},
    {FlagRole::warning_off, "-Wno-*"},
    {FlagRole::diagnostic,
     "-w -W* -pedantic* --pedantic* -fdiagnostics-* -fno-diagnostics-* -fcolor-diagnostics -fno-color-diagnostics "
     "-fmax-errors=* -ferror-limit* -fmessage-length*"},
    {FlagRole::own_outputs,
     "-ffile-prefix-map=* -fdebug-prefix-map=* -fmacro-prefix-map=* -fprofile-prefix-map=* -fcoverage-prefix-map=* "
     "-fdebug-compilation-dir=* -ffile-compilation-dir=* -save-temps* -MD -MMD -MP -pipe -gsplit-dwarf"},
    {FlagRole::optimisation, "-O* -flto* -ffat-lto* -fno-fat-lto* -fpch-*"},
    {FlagRole::debug_information, "-g -g0 -g1 -g2 -g3 -ggdb* -gdwarf*"},
    {FlagRole::position_independence, "-fPIC -fpic -fPIE -fpie"},
    {FlagRole::runtime_library,
     "-pthread -fopenmp -fopenmp=* -fopenacc -fgnu-tm -fsanitize=* --coverage -fprofile-arcs -fprofile-generate* "
     "-fprofile-instr-generate* -fstack-protector*"},
    {FlagRole::native_tuning, "-march=native -mcpu=native"},
    {FlagRole::toolchain_path, "--sysroot=* -isysroot* --gcc-toolchain=* -B*"},
});

constexpr std::string_view kIncludeFolderFlags = "-I -isystem -iquote -idirafter";
constexpr std::string_view kFileFlags =
    "-include -imacros -T @ -specs= --specs= --config= -fplugin= -fpass-plugin= -fsanitize-ignorelist= "
    "-fsanitize-blacklist= -fprofile-use= -fprofile-instr-use= -fprofile-sample-use= -Wl,--version-script= --ld-path=";
// The value of these may be the next word, or the rest of this one.
constexpr std::string_view kJoinableFlags =
    "-D -U -I -L -l -T -B -isystem -iquote -idirafter -isysroot -include -imacros --sysroot=";
// The value of these is always the next word. So is that of each flag that starts with -X.
constexpr std::string_view kFlagsWithArgument =
    "-o -MF -MT -MQ -mllvm -u -z -e -x -arch -target --param -include-pch -framework -weak_framework";

// The kind of a word for the linker that encloses other items.
std::optional<LinkItem::Kind> bracket_kind(std::string_view word) {
  using enum LinkItem::Kind;
  if (is_listed("--whole-archive -whole-archive", word)) return whole_begin;
  if (is_listed("--no-whole-archive -no-whole-archive", word)) return whole_end;
  if (is_listed("--start-group -start-group -(", word)) return group_begin;
  if (is_listed("--end-group -end-group -)", word)) return group_end;
  return std::nullopt;
}

// A word that is neither a flag for the driver nor one for the linker.
std::optional<LinkItem> linker_input(std::string_view word) {
  using enum LinkItem::Kind;
  if (word.starts_with("-l")) return LinkItem{.kind = library, .value = std::string(word.substr(2))};
  if (word.starts_with("-L")) return LinkItem{.kind = folder, .value = std::string(word.substr(2))};
  if (!word.starts_with('-')) return LinkItem{.kind = file, .value = std::string(word)};
  return std::nullopt;
}

// Adds what -Wl, has for the linker. Only a list with brackets in it is taken apart.
void add_linker_words(const std::string& word, std::vector<LinkItem>& line) {
  using enum LinkItem::Kind;
  const std::vector<std::string_view> parts = split(std::string_view(word).substr(4), ',');
  if (std::ranges::count(parts, "--pop-state") > 0 && parts.size() == 1) line.push_back({.kind = whole_end});
  if (is_listed("-Wl,-rpath,* -Wl,-rpath=*", word) && parts.size() <= 2)
    return line.push_back({.kind = run_path, .value = word.substr(std::string_view("-Wl,-rpath,").size())});
  if (std::ranges::none_of(parts, [](std::string_view part) { return bracket_kind(part).has_value(); }))
    return line.push_back({.kind = flag, .value = word});
  for (const std::string_view part : parts) {
    if (part == "--pop-state") line.push_back({.kind = whole_end});
    const LinkItem as_flag{.kind = bracket_kind(part).value_or(flag), .value = fmt::format("-Wl,{}", part)};
    const bool is_input = part.starts_with("-l") || is_absolute_path(part);
    line.push_back(is_input ? linker_input(part).value_or(as_flag) : as_flag);
  }
}

class GnuDriver : public Driver {
 public:
  [[nodiscard]] Family family() const override { return Family::gnu; }
  [[nodiscard]] std::string usual_linker() const override { return {}; }
  [[nodiscard]] std::string usual_archiver() const override { return "ar"; }

  [[nodiscard]] std::vector<Strings> split_flags(const Strings& words) const override {
    std::vector<Strings> flags;
    for (std::size_t i = 0; i < words.size(); ++i) {
      Strings& flag = flags.emplace_back(Strings{words[i] == "--sysroot" ? "--sysroot=" : words[i]});
      if (i + 1 == words.size()) break;
      if (flag.front().starts_with("-X") || is_listed(kFlagsWithArgument, flag.front())) {
        flag.push_back(words[++i]);
      } else if (is_listed(kJoinableFlags, flag.front())) {
        flag.front() += words[++i];
      }
    }
    std::erase(flags, Strings{""});
    return flags;
  }

  [[nodiscard]] Strings expanded(const Strings& words, const Inputs& inputs) const override {
    return gnu::expanded(words, inputs);
  }

  [[nodiscard]] FlagRole role_of(std::string_view flag) const override {
    const auto* known =
        std::ranges::find_if(kKnownFlags, [&](const KnownFlags& flags) { return is_listed(flags.patterns, flag); });
    return known == kKnownFlags.end() ? FlagRole::other : known->role;
  }

  [[nodiscard]] bool asks_for_folders(const Strings& words) const override {
    return std::ranges::any_of(
        words, [](const std::string& word) { return is_listed("-print-search-dirs --print-search-dirs", word); });
  }

  [[nodiscard]] std::string with_library_folder(std::string_view answer, const std::string& folder) const override {
    Strings lines;
    for (const std::string_view line : split(answer, '\n'))
      lines.emplace_back(line.starts_with("libraries: ") ? "libraries: =" + folder : line);
    return join(lines, "\n");
  }

  [[nodiscard]] bool writes_beside_objects(std::string_view flag) const override {
    return is_listed("--coverage -coverage -fprofile-arcs -fprofile-generate", flag);
  }

  [[nodiscard]] PathFlag path_in(std::string_view flag) const override {
    using enum PathFlag::Kind;
    if (is_listed(kFlagsWithArgument, flag)) return {};
    for (const auto& [starts, kind] : {std::pair(kIncludeFolderFlags, include_folder),
                                       {"-L", library_folder},
                                       {"-Wl,-rpath,", run_path},
                                       {kFileFlags, file}}) {
      for (const std::string_view start : split(starts, ' ')) {
        if (flag.starts_with(start)) return {std::string(start), flag.substr(start.size()), kind};
      }
    }
    return {};
  }

  [[nodiscard]] std::string sysroot_in(std::string_view flag) const override {
    for (const std::string_view start : {"--sysroot=", "-isysroot"}) {
      if (flag.starts_with(start)) return std::string(flag.substr(start.size()));
    }
    return {};
  }

  [[nodiscard]] std::optional<Standard> standard_in(std::string_view flag) const override {
    if (!flag.starts_with("-std=")) return std::nullopt;
    const std::size_t year = std::min(flag.find_first_of("0123456789"), flag.size());
    return Standard{.language = flag.find("++") == flag.npos ? Language::c : Language::cxx,
                    .year = std::string(flag.substr(year)),
                    .has_extensions = flag.starts_with("-std=gnu")};
  }

  [[nodiscard]] std::vector<CompileItem> parse_compile_flags(const Strings& words) const override {
    using enum CompileItem::Kind;
    std::vector<CompileItem> items;
    for (const Strings& flag : split_flags(words)) {
      const PathFlag path = path_in(flag.front());
      if (flag.front().starts_with("-D")) {
        items.push_back({.kind = define, .value = flag.front().substr(2)});
      } else if (path.start == "-I" || path.start == "-isystem") {
        items.push_back({.kind = include_folder, .value = path.path});
      } else {
        items.push_back({.kind = option, .value = flag.front(), .arguments = {flag.begin() + 1, flag.end()}});
      }
    }
    return items;
  }

  [[nodiscard]] std::vector<LinkItem> parse_link_flags(const Strings& words) const override {
    using Kind = LinkItem::Kind;
    std::vector<LinkItem> line;
    for (const Strings& flag : split_flags(words)) {
      const std::string& first = flag.front();
      const Strings arguments(flag.begin() + 1, flag.end());
      if (first.starts_with("-Wl,")) {
        add_linker_words(first, line);
      } else if (first == "-Xlinker") {
        const auto bracket = arguments.empty() ? std::nullopt : bracket_kind(arguments.front());
        line.push_back({.kind = bracket.value_or(Kind::flag), .value = first, .arguments = arguments});
      } else if (first == "-framework" && !arguments.empty()) {
        line.push_back({.kind = Kind::framework, .value = arguments.front()});
      } else {
        line.push_back(
            linker_input(first).value_or(LinkItem{.kind = Kind::option, .value = first, .arguments = arguments}));
      }
    }
    return line;
  }

  [[nodiscard]] Strings spell(const CompileItem& item) const override {
    using enum CompileItem::Kind;
    const std::string& value = item.value;
    if (value.empty() || item.kind == feature || item.kind == source) return {};
    if (item.kind == include_folder) return {"-I" + value};
    if (item.kind == define) return {"-D" + value};
    if (item.kind == option) return words_in(item);
    return {"-include" + (item.is_path() ? value : value.substr(1, value.size() - 2))};
  }

  [[nodiscard]] Strings spell(const LinkItem& item) const override {
    using enum LinkItem::Kind;
    const std::string& value = item.value;
    if (value.empty() && !item.feature.empty() && (item.kind == group_begin || item.kind == group_end))
      return {item.kind == group_begin ? "-Wl,--start-group" : "-Wl,--end-group"};
    if (value.empty() || item.kind == component) return {};
    if (item.kind == framework) return {"-framework", value};
    if (item.kind == folder) return {"-L" + value};
    if (item.kind == run_path) return {"-Wl,-rpath," + value};
    if (item.kind != file && item.kind != library) return as_one_word(words_in(item));
    const std::string input = item.kind == library ? "-l" + value : value;
    if (item.feature != kWholeArchive) return {input};
    // As one word, it survives tools that sort flags or drop repeated ones.
    if (input.find(',') == std::string::npos) return for_linker({"--whole-archive", input, "--no-whole-archive"});
    return {"-Wl,--whole-archive", input, "-Wl,--no-whole-archive"};
  }

  [[nodiscard]] std::string spell(const Standard& standard) const override {
    const bool is_cxx = standard.language == Language::cxx;
    // Compilers know a standard by the name of its draft long before they know its year.
    std::string year = standard.year == "26" ? "2c" : standard.year;
    if (year == "23") year = is_cxx ? "2b" : "2x";
    return fmt::format("-std={}{}{}", standard.has_extensions ? "gnu" : "c", is_cxx ? "++" : "", year);
  }

  [[nodiscard]] Strings spell(const ToolchainPlaces& places) const override {
    Strings flags;
    for (const auto& [start, value] : {std::pair("--target=", places.target),
                                       {"--gcc-toolchain=", places.external_toolchain},
                                       {"--sysroot=", places.sysroot}}) {
      if (!value.empty()) flags.push_back(start + value);
    }
    return flags;
  }

  [[nodiscard]] std::string system_include_flag(const fs::path& folder) const override {
    return "-isystem" + folder.string();
  }

  [[nodiscard]] Strings replace_system_folders(const Strings& folders) const override {
    Strings flags{"-nostdinc"};
    for (const std::string& folder : folders) flags.push_back("-idirafter" + folder);
    return flags;
  }

  [[nodiscard]] Strings exact_header_flags(const CompilerIdentity& compiler) const override {
    return compiler.is_gcc() ? Strings{"-fno-canonical-system-headers"} : Strings{};
  }

  [[nodiscard]] Strings for_linker(const Strings& words) const override { return {"-Wl," + join(words, ",")}; }

  [[nodiscard]] Strings map_path(std::string_view from, std::string_view to,
                                 const CompilerIdentity& compiler) const override {
    // Before version 8, GCC can map only debug information.
    const bool is_old = is_listed("5 6 7", split_once(replace_all(compiler.version, "gcc version ", ""), '.').first);
    return {fmt::format("-f{}-prefix-map={}={}", is_old ? "debug" : "file", from, to)};
  }

  [[nodiscard]] Strings position_independence_flags() const override { return {"-fPIC"}; }

  [[nodiscard]] std::string native_tuning_flag(const Platform& platform) const override {
    return platform.architecture.starts_with("ppc") ? "-mcpu=native" : "-march=native";
  }

  [[nodiscard]] Strings language_flags(Language /*language*/) const override { return {}; }
  [[nodiscard]] Strings binding_flags(const Strings& /*flags*/) const override { return {}; }

  [[nodiscard]] Strings configuration_flags(std::string_view configuration) const override {
    const std::string name = to_upper(configuration);
    if (name == "DEBUG") return {"-g"};
    if (name == "RELEASE") return {"-O3", "-DNDEBUG"};
    if (name == "RELWITHDEBINFO") return {"-O2", "-g", "-DNDEBUG"};
    return name == "MINSIZEREL" ? Strings{"-Os", "-DNDEBUG"} : Strings{};
  }

  [[nodiscard]] std::string through_response_file(const std::string& word, const fs::path& file) const override {
    update_file(file, '"' + replace_all(replace_all(word, "\\", "\\\\"), "\"", "\\\"") + "\"\n");
    return '@' + file.string();
  }

  [[nodiscard]] std::vector<LinkItem> runtime_of(Language language, const CompilerIdentity& cxx) const override {
    if (language == Language::fortran) return parse_link_flags({"-lgfortran", "-lm"});
    if (language != Language::cxx) return {};
    return parse_link_flags({cxx.cxx_library.starts_with("libc++") ? "-lc++" : "-lstdc++", "-lm"});
  }

  [[nodiscard]] Strings compile_arguments(const fs::path& source, const fs::path& object) const override {
    return {"-w", "-c", source, "-o", object};
  }

  [[nodiscard]] Strings archive_arguments(const fs::path& archive) const override { return {"qcs", archive}; }

  [[nodiscard]] Strings trial_link_arguments(const fs::path& input, const fs::path& program) const override {
    return {input, "-w", "-o", program,
            "-Wl,--no-as-needed,--no-gc-sections,--allow-multiple-definition,--strip-debug"};
  }

  // As GNU ld, gold, lld, mold and Apple's linker report them.
  [[nodiscard]] std::set<std::string> undefined_symbols(std::string_view linker_errors) const override {
    std::set<std::string> symbols;
    for (const std::string_view line : split(linker_errors, '\n')) {
      for (const std::string_view mark :
           {"undefined reference to ", "undefined reference: ", "undefined symbol: ", "  \"_", "  \""}) {
        const std::size_t at = line.find(mark);
        if (at == std::string_view::npos) continue;
        std::string_view symbol = line.substr(at + mark.size());
        if (symbol.starts_with("symbol ")) symbol = split_once(symbol, ' ').second;
        if (symbol.starts_with('`') || symbol.starts_with('\'')) symbol.remove_prefix(1);
        symbols.emplace(symbol.substr(0, symbol.find_first_of("'\"")));
        break;
      }
    }
    return symbols;
  }

  [[nodiscard]] CompilerCall call_of(const Strings& words, Language language) const override {
    return gnu::call_of(words, language);
  }

  [[nodiscard]] CompilerCall linker_call_of(const Strings& words) const override { return call_of(words, Language::c); }

  [[nodiscard]] Strings with_flags(Strings words, const Strings& flags) const override {
    append(words, flags);
    return words;
  }

  [[nodiscard]] Strings adjusted(const Strings& words, const Strings& unwanted_folders) const override {
    return gnu::adjusted(words, unwanted_folders);
  }

  [[nodiscard]] Strings list_headers_flags(const fs::path& file) const override { return {"-MD", "-MF", file}; }
  [[nodiscard]] Strings only_list_headers(const Strings& words) const override { return gnu::only_list_headers(words); }
  [[nodiscard]] Strings headers_in(std::string_view list) const override { return gnu::headers_in(list); }
  [[nodiscard]] std::string list_inputs_flag() const override { return "-Wl,-t"; }
  [[nodiscard]] std::string input_in(std::string_view line) const override { return gnu::input_in(line); }

  [[nodiscard]] bool tells_of_a_kill(std::string_view errors) const override {
    return contains(errors, "Killed signal terminated program") || contains(errors, "terminated with signal 9 ") ||
           contains(errors, "unable to execute command: Killed") || contains(errors, "internal compiler error: Killed");
  }

  [[nodiscard]] Strings variables() const override {
    return shell_words(
        "PATH LD_LIBRARY_PATH CPATH C_INCLUDE_PATH CPLUS_INCLUDE_PATH OBJC_INCLUDE_PATH LIBRARY_PATH COMPILER_PATH "
        "GCC_EXEC_PREFIX CCC_OVERRIDE_OPTIONS CLANG_NO_DEFAULT_CONFIG SDKROOT DEVELOPER_DIR MACOSX_DEPLOYMENT_TARGET");
  }

  [[nodiscard]] ProbeAnswer<CompilerIdentity> probe(Strings command, Language language,
                                                    const Environment& environment) const override {
    return probe_gnu_compiler(std::move(command), language, environment);
  }

  [[nodiscard]] ProbeAnswer<LinkerIdentity> probe_linker(Strings command,
                                                         const Environment& environment) const override {
    return probe_gnu_linker(std::move(command), environment);
  }

 private:
  // pkg-config drops a repeated word, even if that is a flag whose argument differs.
  [[nodiscard]] Strings as_one_word(const Strings& words) const {
    Strings passed_on;
    for (const Strings& flag : split_flags(words)) {
      if (flag.size() != 2 || !is_listed("-Xlinker -u -z", flag.front()) || flag.back().find(',') != std::string::npos)
        return words;
      append(passed_on, flag.front() == "-Xlinker" ? Strings{flag.back()} : flag);
    }
    return for_linker(passed_on);
  }
};

// Its linker searches all archives until nothing more is found, so it needs no groups.
class AppleDriver final : public GnuDriver {
 public:
  using GnuDriver::spell;

  [[nodiscard]] Family family() const override { return Family::apple; }

  // Not every linker for Mach-O can list them. The command line names all but the system's.
  [[nodiscard]] CompilerCall call_of(const Strings& words, Language language) const override {
    CompilerCall call = GnuDriver::call_of(words, language);
    call.can_list_inputs = false;
    return call;
  }

  [[nodiscard]] Strings spell(const LinkItem& item) const override {
    using enum LinkItem::Kind;
    if (item.kind == group_begin || item.kind == group_end) return {};
    if (item.kind == file && item.feature == kWholeArchive && is_archive(item.value))
      return for_linker({"-force_load", item.value});
    LinkItem plain = item;
    plain.feature.clear();
    return GnuDriver::spell(plain);
  }

  [[nodiscard]] Strings trial_link_arguments(const fs::path& input, const fs::path& program) const override {
    return {input, "-w", "-o", program};
  }
};

}  // namespace

const Driver& gnu_driver() {
  static const GnuDriver driver;
  return driver;
}

const Driver& apple_driver() {
  static const AppleDriver driver;
  return driver;
}

}  // namespace stax

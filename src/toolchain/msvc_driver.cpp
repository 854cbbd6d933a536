#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "base/temporary.h"
#include "base/text.h"
#include "base/windows_words.h"
#include "toolchain/binary_format.h"
#include "toolchain/msvc_call.h"
#include "toolchain/msvc_probe.h"

namespace stax {
namespace {

using msvc::as_option;

// The first match counts. clang-cl takes Clang's flags for warnings too.
constexpr auto kMsvcRoles = std::to_array<std::pair<FlagRole, std::string_view>>({
    {FlagRole::other, "-WHOLEARCHIVE* -WINMD*"},
    {FlagRole::warning_off, "-wd* -Wno-* -WX- -WX:NO"},
    {FlagRole::warnings_as_errors, "-WX -we* -Werror*"},
    {FlagRole::diagnostic,
     "-w -W* -w1* -w2* -w3* -w4* -wo* -external:W* -diagnostics:* -analyze* -nologo -fdiagnostics-* "
     "-fcolor-diagnostics -fansi-escape-codes -ferror-limit*"},
    {FlagRole::own_outputs,
     "-Fa* -FA* -Fd* -Fe* -Fo* -FS -MP* -showIncludes* -map -map:* -MAP -MAP:* -pdb:* -PDB:* "
     "-clang:-ffile-prefix-map=*"},
    {FlagRole::optimisation, "-O1 -O2 -Ob* -Od -Og -Oi* -Os -Ot -Ox -Oy* -GL -flto*"},
    {FlagRole::debug_information, "-Z7 -Zi -ZI"},
    {FlagRole::native_tuning, "-march=native"},
    {FlagRole::toolchain_path, "-winsysroot* -vctoolsdir* -winsdkdir*"},
});

// The value of these may be the next word, or the rest of this one.
constexpr std::string_view kJoinableOptions =
    "-D -U -I -FI -FU -AI -Tc -Tp -external:I -imsvc -winsysroot -vctoolsdir -vctoolsversion -winsdkdir -winsdkversion";
constexpr std::string_view kOptionsWithArgument =
    "-o -Xclang -mllvm -target -sourceDependencies -scanDependencies -ifcOutput -reference";

// Empty unless the linker's option has this name, which may be in any letter case.
std::string value_for_linker(std::string_view option, std::string_view name) {
  return to_lower(option).starts_with(name) ? replace_all(option.substr(name.size()), "\\", "/") : "";
}

LinkItem input_of_linker(const std::string& word) {
  const fs::path path = replace_all(word, "\\", "/");
  if (path.has_parent_path() || name_of_library(path).empty()) return {.kind = LinkItem::Kind::file, .value = path};
  return {.kind = LinkItem::Kind::library, .value = name_of_library(path)};
}

// It writes each option with '-', so that nothing takes it for a path.
class MsvcDriver final : public Driver {
 public:
  explicit MsvcDriver(Family family) : family_(family) {}

  [[nodiscard]] Family family() const override { return family_; }
  [[nodiscard]] std::string usual_linker() const override { return is_clang() ? "lld-link" : "link"; }
  [[nodiscard]] std::string usual_archiver() const override { return is_clang() ? "llvm-lib" : "lib"; }

  [[nodiscard]] Strings choose_linker(const fs::path& linker) const override {
    return is_clang() && linker.filename().native().starts_with("lld-link") ? Strings{"-fuse-ld=lld"} : Strings{};
  }

  [[nodiscard]] std::vector<Strings> split_flags(const Strings& words) const override {
    std::vector<Strings> flags;
    for (std::size_t i = 0; i < words.size(); ++i) {
      Strings& flag = flags.emplace_back(Strings{words[i]});
      if (i + 1 == words.size()) break;
      if (const std::string option = as_option(words[i]); is_listed(kOptionsWithArgument, option)) {
        flag.push_back(words[++i]);
      } else if (is_listed(kJoinableOptions, option)) {
        flag.front() += words[++i];
      }
    }
    std::erase(flags, Strings{""});
    return flags;
  }

  [[nodiscard]] Strings expanded(const Strings& words, const Inputs& inputs) const override {
    return msvc::expanded(words, inputs);
  }

  [[nodiscard]] FlagRole role_of(std::string_view flag) const override {
    const std::string option = as_option(flag);
    const auto* known =
        std::ranges::find_if(kMsvcRoles, [&](const auto& role) { return is_listed(role.second, option); });
    return known == kMsvcRoles.end() ? FlagRole::other : known->first;
  }

  [[nodiscard]] bool writes_beside_objects(std::string_view flag) const override { return flag == "--coverage"; }

  [[nodiscard]] PathFlag path_in(std::string_view flag) const override {
    using enum PathFlag::Kind;
    const std::string option = as_option(flag);
    const auto after = [&](std::string_view start, PathFlag::Kind kind) {
      return PathFlag{std::string(flag.substr(0, start.size())), replace_all(flag.substr(start.size()), "\\", "/"),
                      kind};
    };
    if (flag.starts_with('@')) return after("@", file);
    for (const auto& [start, kind] : {std::pair("-libpath:", library_folder), {"-def:", file}, {"-natvis:", file}}) {
      if (!value_for_linker(option, start).empty()) return after(start, kind);
    }
    if (is_listed("-IGNORE* -IMPLIB:* -INCLUDE:* -INCREMENTAL* -INTEGRITYCHECK*", option)) return {};
    for (const auto& [start, kind] :
         {std::pair("-I", include_folder), {"-external:I", include_folder}, {"-imsvc", include_folder}}) {
      if (option.starts_with(start)) return after(start, kind);
    }
    return option.starts_with("-FI") && !option.starts_with("-FIXED") ? after("-FI", file) : PathFlag{};
  }

  [[nodiscard]] std::string sysroot_in(std::string_view /*flag*/) const override { return {}; }

  [[nodiscard]] std::optional<Standard> standard_in(std::string_view flag) const override {
    const std::string option = as_option(flag);
    if (!option.starts_with("-std:")) return std::nullopt;
    const std::size_t year = option.find_first_of("0123456789");
    return Standard{.language = contains(option, "++") ? Language::cxx : Language::c,
                    .year = year == option.npos ? "23" : option.substr(year, 2)};
  }

  [[nodiscard]] std::vector<CompileItem> parse_compile_flags(const Strings& words) const override {
    using enum CompileItem::Kind;
    std::vector<CompileItem> items;
    for (const Strings& flag : split_flags(words)) {
      if (as_option(flag.front()).starts_with("-D")) {
        items.push_back({.kind = define, .value = flag.front().substr(2)});
      } else if (const PathFlag named = path_in(flag.front()); named.kind == PathFlag::Kind::include_folder) {
        items.push_back({.kind = include_folder, .value = named.path});
      } else {
        items.push_back({.kind = option, .value = flag.front(), .arguments = {flag.begin() + 1, flag.end()}});
      }
    }
    return items;
  }

  [[nodiscard]] std::vector<LinkItem> parse_link_flags(const Strings& words) const override {
    std::vector<LinkItem> line;
    for (const std::string& word : words) {
      const std::string option = as_option(word);
      if (option.empty()) {
        line.push_back(input_of_linker(word));
      } else if (const std::string folder = value_for_linker(option, "-libpath:"); !folder.empty()) {
        line.push_back({.kind = LinkItem::Kind::folder, .value = folder});
      } else if (const std::string whole = value_for_linker(option, "-wholearchive:"); !whole.empty()) {
        line.emplace_back(input_of_linker(whole)).feature = kWholeArchive;
      } else {
        line.push_back({.kind = LinkItem::Kind::option, .value = option});
      }
    }
    return line;
  }

  [[nodiscard]] Strings spell(const CompileItem& item) const override {
    using enum CompileItem::Kind;
    if (item.kind != precompiled_header || item.value.empty()) return gnu_driver().spell(item);
    return {"-FI" + (item.is_path() ? item.value : item.value.substr(1, item.value.size() - 2))};
  }

  // This linker searches all archives until nothing more is found, so it needs no groups.
  [[nodiscard]] Strings spell(const LinkItem& item) const override {
    using enum LinkItem::Kind;
    if (item.value.empty()) return {};
    if (item.kind == folder) return {"-libpath:" + item.value};
    if (item.kind == option || item.kind == flag) return words_in(item);
    if (item.kind != file && item.kind != library) return {};
    std::string input = item.value;
    if (item.kind == library)
      input = input.starts_with(':') ? input.substr(1) : msvc_format().file_name(BinaryKind::archive, input);
    return {item.feature == kWholeArchive ? "-wholearchive:" + input : input};
  }

  // It has no flag for the older standards, which its default takes in.
  [[nodiscard]] std::string spell(const Standard& standard) const override {
    const bool is_cxx = standard.language == Language::cxx;
    if (is_listed(is_cxx ? "14 17 20" : "11 17", standard.year))
      return fmt::format("-std:c{}{}", is_cxx ? "++" : "", standard.year);
    if (!is_listed("23 26", standard.year)) return {};
    return is_cxx ? "-std:c++latest" : "-std:c17";
  }

  [[nodiscard]] Strings spell(const ToolchainPlaces& places) const override {
    return places.target.empty() ? Strings{} : Strings{"--target=" + places.target};
  }

  [[nodiscard]] std::string system_include_flag(const fs::path& folder) const override {
    return "-external:I" + folder.string();
  }

  [[nodiscard]] Strings replace_system_folders(const Strings& folders) const override {
    Strings flags{"-X"};
    for (const std::string& folder : folders) flags.push_back(system_include_flag(folder));
    return flags;
  }

  [[nodiscard]] Strings exact_header_flags(const CompilerIdentity& /*compiler*/) const override { return {}; }
  [[nodiscard]] Strings for_linker(const Strings& words) const override { return words; }

  [[nodiscard]] Strings map_path(std::string_view from, std::string_view to,
                                 const CompilerIdentity& compiler) const override {
    return is_clang() ? Strings{"-clang:" + gnu_driver().map_path(from, to, compiler).front()} : Strings{};
  }

  [[nodiscard]] Strings position_independence_flags() const override { return {}; }

  [[nodiscard]] std::string native_tuning_flag(const Platform& /*platform*/) const override {
    return is_clang() ? "-march=native" : "";
  }

  [[nodiscard]] Strings language_flags(Language language) const override {
    return language == Language::cxx ? Strings{"-DWIN32", "-D_WINDOWS", "-EHsc"} : Strings{"-DWIN32", "-D_WINDOWS"};
  }

  [[nodiscard]] Strings configuration_flags(std::string_view configuration) const override {
    const std::string name = to_upper(configuration);
    if (name == "DEBUG") return {"-Z7", "-Ob0", "-Od"};
    if (name == "RELEASE") return {"-O2", "-Ob2", "-DNDEBUG"};
    if (name == "RELWITHDEBINFO") return {"-Z7", "-O2", "-Ob1", "-DNDEBUG"};
    return name == "MINSIZEREL" ? Strings{"-O1", "-Ob1", "-DNDEBUG"} : Strings{};
  }

  // Code for two C runtimes does not link, and many packages choose one for themselves.
  [[nodiscard]] Strings binding_flags(const Strings& flags) const override {
    Strings runtime;
    for (const std::string& flag : flags) {
      if (is_listed("-MD -MDd -MT -MTd", as_option(flag))) runtime = {as_option(flag)};
    }
    return runtime;
  }

  [[nodiscard]] std::string through_response_file(const std::string& word, const fs::path& file) const override {
    update_file(file, windows_quoted(word) + '\n');
    return '@' + file.string();
  }

  // Each object names the libraries of its language.
  [[nodiscard]] std::vector<LinkItem> runtime_of(Language /*language*/,
                                                 const CompilerIdentity& /*cxx*/) const override {
    return {};
  }

  [[nodiscard]] Strings compile_arguments(const fs::path& source, const fs::path& object) const override {
    return {"-nologo", "-w", "-c", "-Fo" + object.string(), "-Tc" + source.string()};
  }

  [[nodiscard]] Strings archive_arguments(const fs::path& archive) const override {
    return {"-nologo", "-out:" + archive.string()};
  }

  [[nodiscard]] Strings trial_link_arguments(const fs::path& input, const fs::path& program) const override {
    return {"-nologo", input, "-out:" + program.string(), "-subsystem:console", "-opt:noref", "-force:multiple"};
  }

  // In another language than English, the whole message stands for the symbol.
  [[nodiscard]] std::set<std::string> undefined_symbols(std::string_view linker_errors) const override {
    constexpr std::string_view kInEnglish = "unresolved external symbol ";
    std::set<std::string> symbols = gnu_driver().undefined_symbols(linker_errors);
    for (const std::string_view line : split(linker_errors, '\n')) {
      const std::size_t at = std::min(line.find(" LNK2001: "), line.find(" LNK2019: "));
      if (at == line.npos) continue;
      std::string_view symbol = trim(split_once(line.substr(at), ':').second);
      if (symbol.starts_with(kInEnglish)) symbol.remove_prefix(kInEnglish.size());
      symbols.emplace(symbol.starts_with('"') ? split_once(symbol.substr(1), '"').first
                                              : symbol.substr(0, symbol.find(" referenced in ")));
    }
    return symbols;
  }

  [[nodiscard]] CompilerCall call_of(const Strings& words, Language /*language*/) const override {
    return msvc::call_of(*this, words);
  }

  [[nodiscard]] CompilerCall linker_call_of(const Strings& words) const override {
    return msvc::linker_call_of(*this, words);
  }

  // Under /Zi an object only points to its debug information, which would stay behind in the build folder.
  [[nodiscard]] Strings adjusted(const Strings& words, const Strings& /*unwanted_folders*/) const override {
    Strings kept = words;
    for (std::string& word : kept) {
      if (is_listed("-Zi -ZI /Zi /ZI", word)) word = "-Z7";
      if (is_listed("-showIncludes:user /showIncludes:user", word)) word = "-showIncludes";
    }
    return kept;
  }

  [[nodiscard]] Strings with_flags(Strings words, const Strings& flags) const override {
    const auto end =
        std::ranges::find_if(words, [](const std::string& word) { return is_listed("-- -link /link", word); });
    words.insert(end, flags.begin(), flags.end());
    return words;
  }

  [[nodiscard]] Strings list_headers_flags(const fs::path& /*file*/) const override { return {"-showIncludes"}; }

  [[nodiscard]] std::optional<PrintedHeader> header_in(std::string_view line,
                                                       std::string_view include_note) const override {
    return msvc::header_in(line, include_note);
  }

  [[nodiscard]] bool tells_of_a_kill(std::string_view errors) const override {
    return contains(errors, " C1060: ") || gnu_driver().tells_of_a_kill(errors);
  }

  [[nodiscard]] Strings variables() const override {
    return shell_words("PATH INCLUDE EXTERNAL_INCLUDE LIB LIBPATH CL _CL_ LINK _LINK_ VCToolsInstallDir VCINSTALLDIR");
  }

  [[nodiscard]] ProbeAnswer<CompilerIdentity> probe(Strings command, Language language,
                                                    const Environment& environment) const override {
    return msvc::probe_compiler(*this, command, language, environment);
  }

  [[nodiscard]] ProbeAnswer<LinkerIdentity> probe_linker(Strings command,
                                                         const Environment& environment) const override {
    return msvc::probe_linker(command, environment);
  }

 private:
  [[nodiscard]] bool is_clang() const { return family_ == Family::clang_cl; }

  Family family_;
};

}  // namespace

const Driver& msvc_driver(bool is_clang) {
  static const MsvcDriver of_microsoft(Driver::Family::msvc);
  static const MsvcDriver of_llvm(Driver::Family::clang_cl);
  return is_clang ? of_llvm : of_microsoft;
}

}  // namespace stax

#include "toolchain/gnu_probe.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/process.h"
#include "base/temporary.h"
#include "base/text.h"
#include "toolchain/verbose_output.h"

namespace stax {
namespace {

constexpr const char* kProbeSource = R"(#include <limits.h>
#include <stddef.h>
#if __has_include(<stdio.h>) && __has_include(<errno.h>)
#include <errno.h>
#include <stdio.h>
#endif
#ifdef __cplusplus
#if __has_include(<cstddef>)
#include <cstddef>
#endif
#if __has_include(<span>)
#include <span>
#endif
#endif
)";

void read_macros(const Strings& macros, CompilerIdentity& identity) {
  const auto value = [&](std::string_view name) {
    const std::string start = fmt::format("#define {} ", name);
    const auto found = std::ranges::lower_bound(macros, start);
    return found != macros.end() && found->starts_with(start) ? found->substr(start.size()) : "";
  };
  identity.is_big_endian = value("__BYTE_ORDER__") == "__ORDER_BIG_ENDIAN__";
  if (!value("__GLIBC__").empty())
    identity.c_library = fmt::format("glibc {}.{}", value("__GLIBC__"), value("__GLIBC_MINOR__"));
  if (!value("_LIBCPP_VERSION").empty()) identity.cxx_library = "libc++ " + value("_LIBCPP_VERSION");
  if (!value("__GLIBCXX__").empty()) {
    identity.cxx_library = fmt::format("libstdc++ {} ({}){}", value("_GLIBCXX_RELEASE"), value("__GLIBCXX__"),
                                       value("_GLIBCXX_USE_CXX11_ABI") == "0" ? ", old ABI" : "");
  }
}

// GCC names a system header by where its link leads.
std::string place_in_search(const fs::path& header, const Strings& folders) {
  const fs::path normal = as_spelled_on_disk(header.lexically_normal());
  if (std::ranges::any_of(folders, [&](const std::string& folder) { return lies_in(normal, folder); })) return normal;
  for (const fs::path folder : folders) {
    if (std::error_code absent; fs::equivalent(folder / header.filename(), header, absent))
      return folder / header.filename();
  }
  return normal;
}

std::string ask(Strings command, const std::string& question, const Environment& environment) {
  command.push_back(question);
  return std::string(trim(run_command({command}, environment).output));
}

}  // namespace

ProbeAnswer<CompilerIdentity> probe_gnu_compiler(Strings command, Language language, const Environment& environment) {
  const std::string compiler = command.front();
  const TemporaryFolder scratch(fs::temp_directory_path());
  append(command, {"-x", language == Language::c ? "c" : "c++", "-E", "-dM", "-v", "-"});
  Strings listing = command;
  append(listing, gnu_driver().list_headers_flags("headers"));
  const CommandResult result = run_command({listing, kProbeSource, scratch.path()}, environment);
  const VerboseOutput told(result.errors);
  if (result.status != 0 || told.version.empty()) throw unknown_compiler(compiler, result.errors);

  // A flag may name a folder that the compiler searches anyway.
  Strings plain = command;
  std::erase_if(plain, [](const std::string& flag) {
    return is_listed("-include* -imacros*", flag) || gnu_driver().path_in(flag).kind == PathFlag::Kind::include_folder;
  });
  const auto folders_of = [&](const Strings& words) {
    return VerboseOutput(run_command({words, "", scratch.path()}, environment).errors).include_folders;
  };
  CompilerIdentity identity{.version = told.version,
                            .target = told.target,
                            .default_include_folders = plain == command ? told.include_folders : folders_of(plain),
                            .is_wrapper = !told.comes_from(compiler) || !told.settings_files.empty()};
  plain.emplace_back("-nostdinc");
  identity.forced_include_folders = folders_of(plain);
  for (const fs::path header : gnu_driver().headers_in(read_text(scratch.path() / "headers"))) {
    if (header.is_absolute()) add_unique(identity.basic_headers, {place_in_search(header, told.include_folders)});
  }
  Strings macros;
  for (const std::string_view line : split(result.output, '\n')) {
    if (line.starts_with("#define ")) macros.emplace_back(line.substr(0, line.find('\r')));
  }
  std::ranges::sort(macros);
  read_macros(macros, identity);
  std::string effect = join(macros, "\n") + told.back_end_flags();
  for (const std::string& file : told.settings_files) effect += read_file(file).value_or("");
  identity.effect = Digest::of(effect).hex().substr(0, 32);

  Strings sources = places_of_headers(identity.basic_headers, told.include_folders);
  append(sources, told.absent_folders);
  sources.push_back(compiler);
  if (!told.back_end.empty()) {
    // GCC would read the first of these, and Clang looks for its configuration beside itself.
    const fs::path back_end = told.back_end.front();
    append(sources, {back_end, back_end.parent_path() / "specs"});
    for (const std::string& name :
         {fs::path(compiler).filename().string(), told.target, std::string("clang"), std::string("clang++")})
      sources.push_back(back_end.parent_path() / (name + ".cfg"));
  }
  return {identity, sources};
}

ProbeAnswer<LinkerIdentity> probe_gnu_linker(Strings command, const Environment& environment) {
  ProbeAnswer<LinkerIdentity> answer{.sources = {command.front()}};
  LinkerIdentity& identity = answer.identity;
  const std::string folders = ask(command, "-print-search-dirs", environment);
  Strings dry_run = command;
  append(dry_run, {"-###", "-x", "assembler", kNullDevice, "-o", "program"});
  const std::string steps = with_plain_line_ends(run_command({dry_run}, environment).errors);
  Strings link;
  for (const std::string_view line : split(steps, '\n')) {
    if (!line.starts_with(' ') || line.starts_with(" (")) continue;
    link = shell_words(line);
    if (link.empty() || std::ranges::count(link, "-cc1as") > 0) continue;
    const bool is_collect2 = program_name(link.front()) == "collect2";
    identity.programs.push_back(is_collect2 ? ask(command, "-print-prog-name=ld", environment) : link.front());
  }

  const auto add_folder = [&](const fs::path& folder) {
    if (!folder.is_absolute()) return;
    add_unique(identity.library_folders, {(fs::weakly_canonical(folder) / "").parent_path()});
    add_unique(answer.sources, {(folder / "").lexically_normal().parent_path()});
  };
  std::string effect;
  for (const std::string& word : link) {
    const bool is_the_users = std::ranges::count(command, word) > 0;
    if (word.starts_with("-L") && !is_the_users) add_folder(word.substr(2));
    if (word.starts_with("-l")) add_unique(identity.libraries, {word.substr(2)});
    if (word.starts_with('-') && word.find_first_of("/\\") == word.npos) effect += word + '\n';
  }
  for (const std::string_view line : split(folders, '\n')) {
    if (!line.starts_with("libraries: ")) continue;
    for (const std::string& folder : split_path_list(trim(split_once(line, '=').second))) add_folder(folder);
  }
  identity.effect = Digest::of(effect).hex().substr(0, 32);
  return answer;
}

}  // namespace stax

#include "compile/launchers.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/file_search.h"
#include "base/os.h"
#include "base/shim.h"
#include "base/text.h"
#include "compile/machine_view.h"
#include "launcher/job_slots.h"
#include "launcher/launcher.h"

namespace stax {
namespace {

constexpr std::string_view kWithFlags = "-with-flags";
constexpr std::size_t kTextSample = 4096;

fs::path own_executable() {
  if (const auto path = executable_path()) return *path;
  throw Error(ErrorKind::local_io, "stax cannot find its own executable, which has to run the compilers",
              "run it again");
}

// What the links of one build lead to. Windows cannot delete any name of a running program, so builds share none.
fs::path launcher_for(const PackageBuild& build, const fs::path& stax) {
  if constexpr (kOnWindows) {
    fs::path shim = build.launchers_folder() / "launcher.exe";
    update_file(shim, shim_for({{ShimField::alias, stax}}));
    return shim;
  }
  return stax;
}

// A shell or an interpreter may look a script up to read it, and would get the launcher's bytes.
bool can_be_launched(const fs::path& file) {
  return !is_listed(".sh .bash .pl .py", file.extension().native()) && program_file(file.native()) == file.native() &&
         program_name(file.native()) != "stax" && !is_exempt_program(file.filename().native());
}

fs::path link_in(const PackageBuild& build, Language language, std::string_view suffix) {
  const Strings& command = build.toolchain.compiler_of(language).command;
  return build.launchers_folder() / fmt::format("{}{}", cmake_name_of(language), suffix) /
         (command.empty() ? "" : program_file(fs::path(command.back()).filename().native()));
}

// A makefile may call the compiler by one of these, whatever it was told.
Strings usual_names(const ProbedToolchain& toolchain, Language language) {
  if (toolchain.driver->is_msvc()) return {};
  const bool is_cxx = language == Language::cxx;
  Strings names = is_cxx ? Strings{"c++", "g++"} : Strings{"cc", "gcc"};
  if (!toolchain.identity_of(language).is_gcc()) names.emplace_back(is_cxx ? "clang++" : "clang");
  // In a cross build the plain names mean the compilers for the host.
  if (toolchain.is_cross) names.clear();
  names.push_back(toolchain.triple() + (is_cxx ? "-g++" : "-gcc"));
  return names;
}

class LauncherSetup {
 public:
  LauncherSetup(PackageBuild& build, const SharedLaunchers& shared)
      : build_(build),
        shared_(shared),
        launcher_(launcher_for(build, shared.stax())),
        settings_{.family = build.driver().family(),
                  .moving = build.moving_folders(),
                  .slots_folder = build.slots_folder,
                  .jobs = build.jobs,
                  .refuses_downloads = build.refuses_downloads} {}

  void run(const Environment& of_user) {
    add_compiler(Language::c);
    add_compiler(Language::cxx);
    for (const LanguageNames& language : kOtherLanguages) add_other_compiler(language);
    if (build_.driver().is_msvc()) add_linker(of_user);
    add_resource_compiler();
    add_tools();
    add_compiler_environment(of_user);
    hide_machine(build_, settings_);
    settings_.write(build_.launchers_folder());
    set_pkg_config_path(build_);
    build_.put_on_path(search_path_);
    if (build_.refuses_downloads) refuse_downloads();
  }

 private:
  void add_link(const fs::path& link) const {
    create_folders(link.parent_path());
    link_or_copy(launcher_, program_file(link.native()));
  }

  void add_compiler(Language language) {
    const Compiler& compiler = build_.toolchain.compiler_of(language);
    if (compiler.command.empty()) return;
    LaunchedCompiler launched{
        .language = std::string(cmake_name_of(language)),
        .launcher = compiler.launcher,
        .command = compiler.command,
        .exact_header_flags = build_.driver().exact_header_flags(build_.toolchain.identity_of(language)),
        .include_note = build_.toolchain.identity_of(language).include_note,
        .binding_flags = build_.driver().binding_flags(compiler.flags),
        .link_flags = build_.driver().choose_linker(build_.toolchain.path_of("CMAKE_LINKER"))};
    const fs::path plain = compiler_link(build_, language);
    add_link(plain);
    settings_.compilers[plain.parent_path().filename()] = launched;

    launched.flags = build_.driver().position_independence_flags();
    if (!compiler.standard.empty()) launched.flags.push_back(compiler.standard);
    append(launched.flags, build_.compile_flags(language));
    const fs::path folder = compiler_link_with_flags(build_, language).parent_path();
    add_link(compiler_link_with_flags(build_, language));
    for (const std::string& name : usual_names(build_.toolchain, language)) add_link(folder / name);
    settings_.compilers[folder.filename()] = launched;
    search_path_.push_back(folder);

    Strings words = compiler.flags;
    append(words, build_.toolchain.program_link_flags);
    words.emplace_back("source.c");
    add_unique(settings_.system_flags, build_.driver().call_of(words, language).system_flags);
  }

  // Every build system reads these variables.
  void add_other_compiler(const LanguageNames& language) {
    const Compiler& of_project = build_.toolchain.others.at(language.cmake);
    const bool is_like_c = is_listed("cc c++", language.usual_program);
    const Strings command = is_like_c && of_project.command.empty() ? Strings{} : build_.machine.compiler_for(language);
    const std::string flags = command_text(build_.as_plain_words(of_project.flags));
    if (build_.contents.kind == PackageContents::Kind::cmake_project) {
      // CMake finds the rest of such a toolchain from where its compiler lies.
      if (!flags.empty()) build_.environment.set(language.flags, flags);
      if (!command.empty()) build_.environment.set(language.compiler, command_text(command));
    } else if (!command.empty()) {
      const fs::path link = build_.launchers_folder() / language.cmake / fs::path(command.front()).filename();
      add_link(link);
      settings_.compilers[language.cmake] = {.language = language.cmake, .command = command, .flags = of_project.flags};
      build_.environment.set(language.compiler, link);
      search_path_.push_back(link.parent_path());
    }
  }

  // Meson runs it by its usual name. The toolchain's other programs find their files through the same variables.
  void add_linker(const Environment& of_user) {
    const fs::path folder = linker_link(build_).parent_path();
    add_link(linker_link(build_));
    add_link(folder / build_.driver().usual_linker());
    settings_.compilers[folder.filename()] = {.is_linker = true, .command = {build_.toolchain.path_of("CMAKE_LINKER")}};
    search_path_.push_back(folder);
    for (const std::string& name : build_.driver().variables()) {
      if (const auto value = of_user.get(name); value && name != "PATH") build_.environment.set(name, *value);
    }
  }

  void add_resource_compiler() const {
    const std::string program = build_.resource_compiler();
    if (program.empty()) return;
    build_.observer.note_program(program);
    for (const char* name : {"RC", "WINDRES"}) build_.environment.set(name, program);
  }

  void add_tools() {
    add_link(slot_link(build_));
    for (const std::string_view name : split(kWatchedTools, ' ')) {
      if (find_program(name, build_.environment)) add_link(slot_link(build_).replace_filename(name));
    }
    if (kMakesSymlinks) {
      link_or_copy(shared_.program_links(), program_links(build_));
    } else {
      for (const std::string& name : shared_.programs()) add_link(program_links(build_) / name);
    }
    append(search_path_, {slot_link(build_).parent_path(), program_links(build_)});
  }

  // What a wrapper or a launcher reads cannot be known. The probe has shown the effect of all of it.
  void add_compiler_environment(const Environment& of_user) {
    const ProbedToolchain& toolchain = build_.toolchain;
    const bool reads_any = toolchain.c_identity.is_wrapper || toolchain.cxx_identity.is_wrapper ||
                           !toolchain.c.launcher.empty() || !toolchain.cxx.launcher.empty();
    const Environment all = compiler_environment(of_user);
    Strings names = build_.driver().variables();
    if (kOnWindows) std::ranges::transform(names, names.begin(), to_upper);
    for (const auto& [name, value] : all.variables()) {
      if (reads_any || std::ranges::count(names, name) > 0) settings_.environment[name] = value;
    }
    build_.environment.set("CCACHE_DISABLE", "1");
  }

  void refuse_downloads() const {
    for (const std::string name : {"http_proxy", "https_proxy", "ftp_proxy", "all_proxy"}) {
      for (const std::string& spelling : {name, to_upper(name)})
        build_.environment.set(spelling, std::string(kRefusingProxy));
    }
    for (const char* name : {"no_proxy", "NO_PROXY"}) build_.environment.unset(name);
  }

  PackageBuild& build_;
  const SharedLaunchers& shared_;
  fs::path launcher_;
  LauncherSettings settings_;
  Strings search_path_;
};

// Empty if the link is to stay.
std::string path_behind(const fs::path& link, PackageBuild& build, bool for_good) {
  if (link.parent_path() == visible_libraries(build)) {
    build.observer.note_link_input(fs::read_symlink(link));
    return fs::read_symlink(link);
  }
  if (link.parent_path().parent_path() != build.launchers_folder()) return {};
  const std::string kind = link.parent_path().filename();
  if (kind != kProgramLinks && !for_good) return {};
  if (kind == kLinkerLinks) return build.toolchain.path_of("CMAKE_LINKER");
  for (const Language language : {Language::c, Language::cxx}) {
    if (link.parent_path() == compiler_link(build, language).parent_path() ||
        link.parent_path() == compiler_link_with_flags(build, language).parent_path())
      return join(build.toolchain.compiler_of(language).command, " ");
  }
  const std::string program = find_program(link.filename().native(), without_launchers(build.environment)).value_or("");
  if (kind == kProgramLinks && build.observer.is_outside(program)) build.observer.note_program(program);
  return program;
}

}  // namespace

SharedLaunchers::SharedLaunchers(const fs::path& parent, std::size_t jobs, const Environment& environment)
    : folder_(parent), stax_(own_executable()) {
  create_job_slots(slots(), jobs);
  create_folders(program_links());
  // The programs of Windows itself are like the tools that is_exempt_program() names.
  const fs::path windows = kOnWindows ? to_lower(environment.get("SYSTEMROOT").value_or("")) : "";
  for (const fs::path folder : split_path_list(environment.get("PATH").value_or(kDefaultSearchPath))) {
    if (!windows.empty() && lies_in(to_lower(folder.native()), windows)) continue;
    std::error_code unreadable;
    for (const fs::directory_entry& file : fs::directory_iterator(folder, unreadable)) {
      const std::string name = file.path().filename();
      if (!programs_.contains(name) && can_be_launched(name) && Inputs().is_program(file)) programs_.insert(name);
    }
  }
  if (!kMakesSymlinks) return;
  for (const std::string& name : programs_) link_or_copy(stax_, program_links() / name);
}

void set_up_launchers(PackageBuild& build, const SharedLaunchers& shared, const Environment& of_user) {
  LauncherSetup(build, shared).run(of_user);
}

void stop_hiding(PackageBuild& build) {
  LauncherSettings settings = LauncherSettings::read(build.launchers_folder());
  for (Strings* flags :
       {&settings.c_hiding_flags, &settings.cxx_hiding_flags, &settings.link_hiding_flags, &settings.hidden_folders})
    flags->clear();
  settings.write(build.launchers_folder());
}

fs::path compiler_link(const PackageBuild& build, Language language) { return link_in(build, language, ""); }

fs::path compiler_link_with_flags(const PackageBuild& build, Language language) {
  return link_in(build, language, kWithFlags);
}

fs::path linker_link(const PackageBuild& build) {
  return build.launchers_folder() / kLinkerLinks / fs::path(build.toolchain.path_of("CMAKE_LINKER")).filename();
}

fs::path slot_link(const PackageBuild& build) {
  return build.launchers_folder() / kToolLinks / program_file(kSlotLink);
}

fs::path program_links(const PackageBuild& build) { return build.launchers_folder() / kProgramLinks; }

void replace_links_in(const fs::path& tree, PackageBuild& build, bool for_good) {
  // The names of both folders of links start so.
  const std::string start = build.folder() / "stax-";
  for (const std::string& name : list_tree(tree)) {
    const fs::path file = tree / name;
    // A log has each folder of PATH, with programs that the build has only passed by.
    if (!fs::is_regular_file(fs::symlink_status(file)) || is_listed(".log .txt", file.extension().native()) ||
        find_in_file(file, start).empty() || contains(read_part(file, 0, kTextSample), {"\0", 1}))
      continue;
    std::string text = read_file(file).value_or("");
    for (std::size_t at = text.find(start); at != std::string::npos; at = text.find(start, at + 1)) {
      std::size_t end = at + start.size();
      while (end < text.size() && is_word({&text[end], 1}, "_./+-")) ++end;
      const fs::path link = text.substr(at, end - at);
      const std::string path = fs::is_regular_file(link) ? path_behind(link, build, for_good) : "";
      if (!path.empty()) text.replace(at, end - at, path);
    }
    // make would run the configure again for a file that looks newer.
    const auto time = fs::last_write_time(file);
    if (update_file(file, text, 0777)) fs::last_write_time(file, time);
  }
}

}  // namespace stax

#include "compile/relocate.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <ranges>

#include "base/file_search.h"
#include "base/text.h"
#include "buildfiles/install_rules.h"
#include "compile/launchers.h"
#include "listfile/syntax.h"

namespace stax {
namespace {

constexpr std::size_t kLongestFirstLine = 256;

// Whether the first line of a script names a POSIX shell, directly or through env.
bool starts_shell_script(std::string_view head) {
  constexpr std::array kShells{"sh", "ash", "bash", "dash", "ksh", "zsh"};
  if (!head.starts_with("#!")) return false;
  for (const fs::path word : shell_words(split_once(head.substr(2), '\n').first)) {
    if (word.filename() != "env" && !word.native().starts_with('-'))
      return std::ranges::count(kShells, word.filename().string()) > 0;
  }
  return false;
}

// A shell expands nothing between single quotes, so there the code that gives the script's folder steps out of them.
std::string with_folder_expanded(std::string_view script, std::string_view mark) {
  constexpr std::string_view kOwnFolder = "$(dirname \"$0\")";
  Strings lines;
  for (const std::string_view line : split(script, '\n')) {
    std::string& result = lines.emplace_back();
    char quote = 0;
    for (std::size_t at = 0; at < line.size(); ++at) {
      if (line.substr(at).starts_with(mark)) {
        result += quote == '\'' ? fmt::format("'\"{}\"'", kOwnFolder) : std::string(kOwnFolder);
        at += mark.size() - 1;
        continue;
      }
      if (line[at] == quote || (quote == 0 && (line[at] == '\'' || line[at] == '"')))
        quote = quote == 0 ? line[at] : '\0';
      result += line[at];
    }
  }
  return join(lines, "\n");
}

// CMake refuses a file of imported targets if one of them was left unbuilt. Under stax, they are defined already.
std::string tolerant_export(std::string_view text) {
  std::string result = "if(COMMAND _stax_use_package)\n  return()\nendif()\n";
  for (const std::string_view line : split(text, '\n')) {
    if (!to_lower(line).starts_with("list(append _cmake_import_check_")) result.append(line) += '\n';
  }
  return result;
}

// stax may have defined a target that a config file is about to.
std::string with_guarded_targets(std::string code) {
  const std::vector<listfile::Invocation> calls = listfile::parse(code);
  for (const listfile::Invocation& call : calls | std::views::reverse) {
    if ((call.name != "add_library" && call.name != "add_executable") || call.arguments.empty()) continue;
    const listfile::Argument& name = call.arguments.front();
    const std::size_t start = to_lower(code.substr(0, name.offset)).rfind(call.name);
    const std::size_t end = code.find(')', call.arguments.back().offset + call.arguments.back().text.size());
    if (start == code.npos || end == code.npos) continue;
    code.insert(end + 1, "\nendif()");
    code.insert(start, fmt::format("if(NOT TARGET \"{}\")\n", name.text));
  }
  return code;
}

class Relocator {
 public:
  explicit Relocator(PackageBuild& build) : build_(build), prefix_(build.prefix()) {}

  void run() {
    replace_links_in(prefix_, build_, true);
    for (const std::string& file : list_tree(prefix_)) {
      const fs::path path = prefix_ / file;
      if (fs::is_symlink(path)) {
        relocate_link(file);
      } else if (!fs::is_regular_file(path) || file.ends_with(".la")) {  // libtool's name absolute paths
        remove_tree(path);
      } else {
        fs::permissions(path, fs::perms::owner_read | fs::perms::owner_write, fs::perm_options::add);
        relocate_file(file);
      }
    }
    for (const std::string& file : list_tree(prefix_)) {
      if (std::error_code ignored; !fs::exists(prefix_ / file, ignored)) remove_tree(prefix_ / file);
      // Python writes no bytecode into the store where a file has the name of its folder.
      const fs::path bytecode = (prefix_ / file).replace_filename("__pycache__");
      if (file.ends_with(".py") && !fs::exists(bytecode)) update_file(bytecode, "");
    }
  }

 private:
  void relocate_link(const std::string& file) const {
    const std::string target = fs::read_symlink(prefix_ / file);
    const std::string moved = build_.relative_to('.' + way_up(file), target);
    if (moved == target) return;
    remove_tree(prefix_ / file);
    link_or_copy(fs::path(moved).lexically_normal(), prefix_ / file);
  }

  void relocate_file(const std::string& file) {
    const std::string head = read_part(prefix_ / file, 0, kLongestFirstLine);
    if (build_.format().recognises(head)) return set_run_path(file);
    if (file.ends_with(".pc")) return rewrite(file, relocated_text(file, "${pcfiledir}"));
    if (file.ends_with(".cmake")) return relocate_cmake_code(file);
    constexpr std::string_view kMark = "@stax-folder@";
    if (starts_shell_script(head)) rewrite(file, with_folder_expanded(relocated_text(file, kMark), kMark));
  }

  void rewrite(const std::string& file, std::string_view text) const {
    // The store may lie in the checkout.
    const std::string of_others = replace_all(text, build_.folder().native(), "");
    for (const std::string& place : build_.toolchain.places.placeholders_in(of_others))
      build_.observer.note(Lookup::fact, place);
    update_file(prefix_ / file, text, 0777);
  }

  [[nodiscard]] std::string relocated_text(const std::string& file, std::string_view own_folder) const {
    std::string text = read_file(prefix_ / file).value_or("");
    for (const std::string& flag :
         build_.driver().spell(LinkItem{.kind = LinkItem::Kind::run_path, .value = reserved_run_path()}))
      text = replace_all(text, flag, "");
    return build_.relative_to(std::string(own_folder) + way_up(file), std::move(text));
  }

  void relocate_cmake_code(const std::string& file) {
    std::string code = relocated_text(file, "${CMAKE_CURRENT_LIST_DIR}");
    if (code.find(kExportFileMark) != std::string::npos)
      return static_cast<void>(update_file(prefix_ / file, tolerant_export(code)));
    if (!config_package_of(fs::path(file).filename().string()).empty()) code = with_guarded_targets(std::move(code));
    if (code.find(build_.folder().string()) != std::string::npos)
      build_.warn(Check::build_folder,
                  fmt::format("its {} names the folder that it was compiled in, which is gone", file));
    rewrite(file, code);
  }

  // One that the project has for its own programs would tie the result to one checkout.
  [[nodiscard]] bool is_wanted_run_path(const std::string& folder) const {
    const std::string portable = build_.toolchain.places.portable(folder);
    if (!portable.starts_with("<path")) return true;
    const bool is_used = std::ranges::any_of(build_.observer.linked_files, [&](const fs::path& library) {
      return is_shared_library(library) && lies_in(library, folder);
    });
    if (is_used) build_.observer.note(Lookup::fact, std::string(Places::placeholder_of(portable)));
    return is_used;
  }

  // Installing for macOS takes them off the run path, since the build has had them there too.
  [[nodiscard]] Strings folders_of_needed_libraries(const std::string& file) const {
    Strings folders;
    for (const std::string& name : build_.format().dynamic_section(prefix_ / file).needed) {
      for (const std::string& folder : build_.library_folders(/*only_shared=*/true)) {
        if (!contains(name, "/") && fs::exists(fs::path(folder) / name)) add_unique(folders, {folder});
      }
    }
    return folders;
  }

  void set_run_path(const std::string& file) const {
    const auto made_relative = [&](Strings linked_with, const std::string& origin) {
      add_unique(linked_with, folders_of_needed_libraries(file));
      const std::string root = origin + way_up(file);
      Strings folders{root + "/lib"};
      if (fs::exists(prefix_ / "lib64")) folders.push_back(root + "/lib64");
      if (is_shared_library(file) && fs::path(file).parent_path() != "lib") folders.push_back(origin);
      for (const std::string& folder : linked_with) {
        if (const std::string moved = build_.relative_to(root, folder);
            !lies_in(moved, build_.folder()) && is_wanted_run_path(moved))
          add_unique(folders, {moved});
      }
      return folders;
    };
    const auto moves = [&](const fs::path& library) {
      return lies_in(library, kInstallPrefix) || lies_in(library, build_.folder()) ||
             build_.dependency_at(library) != nullptr;
    };
    if (build_.format().relocate(prefix_ / file, {made_relative, moves})) return;
    throw Error(ErrorKind::unusable,
                fmt::format("the run path of {} in {} is too long to be made relative", file, build_.plan.name),
                "write `build: subproject` in its entry");
  }

  PackageBuild& build_;
  fs::path prefix_;
};

}  // namespace

void relocate(PackageBuild& build) { Relocator(build).run(); }

}  // namespace stax

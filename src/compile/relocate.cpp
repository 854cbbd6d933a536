#include "compile/relocate.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>

#include <ranges>
#include "base/text.h"
#include "buildfiles/install_rules.h"
#include "listfile/syntax.h"

namespace stax {
namespace {

// The table of an ELF file's dynamic strings is near its start.
constexpr std::size_t kLongestElfHead = std::size_t{16} << 20U;

std::string head_of(const fs::path& file, std::size_t limit) {
  std::string head(std::min<std::uintmax_t>(limit, fs::file_size(file)), '\0');
  head.resize(FileHandle::open(file, O_RDONLY).read_some(head, file));
  return head;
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
    }
  }

 private:
  // From the folder of `file` to the root: "" or "/../..".
  [[nodiscard]] static std::string way_up(const std::string& file) {
    std::string way;
    for (auto depth = std::ranges::count(file, '/'); depth > 0; --depth) way += "/..";
    return way;
  }

  // Entries are neighbours in each store, and have the same names.
  [[nodiscard]] std::string relative_to(const std::string& root, std::string text) const {
    for (const std::string& own : {prefix_.string(), std::string(kInstallPrefix)}) text = replace_all(text, own, root);
    for (const PrebuiltPackage* dependency : build_.dependencies) {
      if (dependency->plan->is_used_in_place() && !dependency->contents.is_compiled) continue;
      const fs::path& path = dependency->root;
      text = replace_all(text, path.string(),
                         fmt::format("{}/../{}", root, path.lexically_relative(build_.store_folder).string()));
    }
    return text;
  }

  void relocate_link(const std::string& file) const {
    const std::string target = fs::read_symlink(prefix_ / file);
    const std::string moved = relative_to('.' + way_up(file), target);
    if (moved == target) return;
    remove_tree(prefix_ / file);
    fs::create_symlink(fs::path(moved).lexically_normal(), prefix_ / file);
  }

  void relocate_file(const std::string& file) {
    const std::string head = head_of(prefix_ / file, 16);
    if (head.starts_with("\177ELF")) return set_run_path(file);
    if (file.ends_with(".pc")) return relocate_text(file, "${pcfiledir}");
    if (file.ends_with(".cmake")) return relocate_text(file, "${CMAKE_CURRENT_LIST_DIR}");
    const bool is_shell_script = head.starts_with("#!") && trim(split_once(head, '\n').first).ends_with("sh");
    if (is_shell_script) relocate_text(file, "$(dirname \"$0\")");
  }

  void relocate_text(const std::string& file, std::string_view own_folder) {
    std::string text = read_file(prefix_ / file).value_or("");
    const bool is_export = file.ends_with(".cmake") && text.find(kExportFileMark) != text.npos;
    if (is_export) text = tolerant_export(text);
    if (!is_export && !config_package_of(fs::path(file).filename().string()).empty())
      text = with_guarded_targets(std::move(text));
    text = replace_all(text, "-Wl,-rpath," + reserved_rpath(), "");
    text = relative_to(std::string(own_folder) + way_up(file), std::move(text));
    if (!is_export && file.ends_with(".cmake") && text.find(build_.folder().string()) != text.npos)
      build_.result.warnings.push_back(
          fmt::format("its {} names the folder that it was compiled in, which is gone", file));
    update_file(prefix_ / file, text, 0777);
  }

  [[nodiscard]] std::string run_path_for(const std::string& file, std::string_view linked_with) const {
    const std::string root = "$ORIGIN" + way_up(file);
    Strings folders{root + "/lib"};
    if (fs::exists(prefix_ / "lib64")) folders.push_back(root + "/lib64");
    for (const std::string_view folder : split(linked_with, ':')) {
      const std::string moved = relative_to(root, std::string(folder));
      if (!folder.empty() && folder != reserved_rpath() && !lies_in(moved, build_.folder()))
        add_unique(folders, {moved});
    }
    return join(folders, ":");
  }

  // In place, so that nothing else in the file moves.
  void set_run_path(const std::string& file) const {
    const fs::path path = prefix_ / file;
    const std::string head = head_of(path, kLongestElfHead);
    const std::size_t at = head.find(reserved_rpath());
    if (at == std::string::npos) return;
    const std::size_t start = head.rfind('\0', at) + 1;
    const std::string_view old(head.c_str() + start);
    if (std::ranges::count(split(old, ':'), reserved_rpath()) == 0) return;
    std::string text = run_path_for(file, old);
    // The linker may have let a symbol's name share the last characters.
    const std::size_t room = old.rfind('/');
    if (text.size() >= room)
      throw Error(ErrorKind::unusable,
                  fmt::format("the run path of {} in {} is too long to be made relative", file, build_.plan.name),
                  "write `build: subproject` in its entry");
    text.resize(room, '\0');
    const FileHandle handle = FileHandle::open(path, O_WRONLY);
    if (::lseek(handle.get(), static_cast<off_t>(start), SEEK_SET) < 0) throw io_error("write", path);
    handle.write_all(text, path);
  }

  PackageBuild& build_;
  fs::path prefix_;
};

}  // namespace

std::string reserved_rpath() { return fmt::format("/proc/stax-rpath/{}/_", std::string(200, '_')); }

void relocate(PackageBuild& build) { Relocator(build).run(); }

}  // namespace stax

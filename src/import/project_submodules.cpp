#include "import/project_submodules.h"

#include <algorithm>

#include "base/process.h"
#include "base/text.h"
#include "git/submodules.h"
#include "import/content_details.h"

namespace stax {
namespace {

// It is empty if git fails. A repository's settings could name a monitor, which is a program.
std::string ask_project_git(const Strings& question, const fs::path& folder, const Environment& environment) {
  if (!find_program("git", environment)) return "";
  Strings arguments{"git", "-c", "core.fsmonitor=false", "--literal-pathspecs"};
  append(arguments, question);
  const CommandResult result = run_command({.arguments = arguments, .folder = folder}, environment);
  return result.status == 0 ? std::string(trim(result.output)) : "";
}

std::size_t line_of_path(std::string_view text, std::string_view path) {
  const std::vector<std::string_view> lines = split(text, '\n');
  const auto found = std::ranges::find_if(lines, [&](std::string_view line) {
    const auto [key, value] = split_once(line, '=');
    return trim(key) == "path" && replace_all(trim(value), "\"", "") == path;
  });
  return found == lines.end() ? 1 : static_cast<std::size_t>(found - lines.begin()) + 1;
}

void pin_submodule(const SubmoduleDeclaration& declared, const fs::path& folder, const Environment& environment,
                   WantedLibrary& pin) try {
  const std::string listed = ask_project_git({"ls-files", "--stage", "--", declared.path}, folder, environment);
  const auto [mode, rest] = split_once(listed, ' ');
  if (mode != "160000") {
    pin.obstacle = "git has recorded no commit for this submodule; import from a clone of the project";
    return;
  }
  const std::string remote = ask_project_git({"config", "remote.origin.url"}, folder, environment);
  pin_repository(submodule_url(remote.empty() ? folder.string() : remote, declared.url),
                 std::string(split_once(rest, ' ').first), pin);
} catch (const Error& error) {
  pin.obstacle = error.cause();
}

}  // namespace

std::vector<ProjectSubmodule> read_project_submodules(const fs::path& folder, const Environment& environment) {
  const fs::path file = folder / ".gitmodules";
  if (!fs::exists(file)) return {};
  const std::string text = read_project_text(file);
  std::vector<ProjectSubmodule> submodules;
  for (const SubmoduleDeclaration& declared : parse_gitmodules(text)) {
    WantedLibrary pin{.where = line_in(file, line_of_path(text, declared.path)),
                      .name = fs::path(declared.path).filename(),
                      .kind = WantedLibrary::Kind::pin};
    pin_submodule(declared, folder, environment, pin);
    submodules.push_back({(folder / declared.path).lexically_normal(), std::move(pin)});
  }
  return submodules;
}

}  // namespace stax

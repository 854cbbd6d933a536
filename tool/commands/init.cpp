#include <fmt/core.h>

#include <algorithm>

#include "base/temporary.h"
#include "base/text.h"
#include "commands.h"
#include "edit/edit.h"
#include "format/manifest_reader.h"
#include "import/project_files.h"

namespace stax::tool {
namespace {

constexpr std::string_view kForImport =
    "This project's files ask for libraries already. `stax import` adds them to stax.yaml.\n";

constexpr std::string_view kForCMake = R"(Add to CMakeLists.txt, after project():

  find_package(Stax REQUIRED)
  stax_add_packages()
)";

constexpr std::string_view kForBazel = R"(Add to MODULE.bazel, after the bazel_dep on rules_stax:

  stax = use_extension("@rules_stax//bazel:extensions.bzl", "stax")
  stax.packages(manifest = "//:stax.yaml", lock = "//:stax.lock")
  use_repo(stax, "stax")
)";

void have_git_ignore(const fs::path& folder, const std::string& name) {
  std::string text = read_file(folder / ".gitignore").value_or("");
  const auto is_the_line = [&](std::string_view line) { return trim(line) == name || trim(line) == '/' + name; };
  if (std::ranges::any_of(split(text, '\n'), is_the_line)) return;
  const std::string newline = text.find("\r\n") == std::string::npos ? "\n" : "\r\n";
  if (!text.empty() && !text.ends_with('\n')) text += newline;
  replace_file(folder / ".gitignore", text + name + newline);
}

int run_init(Invocation& invocation) {
  const fs::path folder = fs::current_path();
  if (const auto existing = manifest_in(folder)) {
    throw Error(ErrorKind::invalid_input, fmt::format("{} exists already", existing->string()),
                "add packages to it with `stax add NAME`");
  }
  replace_file(folder / "stax.yaml", initial_manifest(folder));
  have_git_ignore(folder, kLocalManifestName);
  invocation.terminal.status("wrote stax.yaml; add packages with `stax add NAME`");
  if (has_something_to_import(folder, invocation.context.environment)) invocation.terminal.print(kForImport);
  if (fs::exists(folder / "CMakeLists.txt")) invocation.terminal.print(kForCMake);
  if (fs::exists(folder / "MODULE.bazel")) invocation.terminal.print(kForBazel);
  return 0;
}

}  // namespace

void declare_init(CommandSpec& stax) {
  stax.command("init", "Start a stax.yaml in this folder", "stax init").runs(run_init);
}

}  // namespace stax::tool

#include <fmt/core.h>

#include <algorithm>

#include "base/hand_over.h"
#include "base/os.h"
#include "base/text.h"
#include "commands.h"

namespace stax::tool {
namespace {

constexpr std::string_view kIncludesVariable = "CMAKE_PROJECT_TOP_LEVEL_INCLUDES";

struct ConfigureArguments {
  Strings words;
  bool prints_include = false;
};

fs::path cmake_files_of(const fs::path& executable) {
  for (const char* way : {STAX_WAY_TO_CMAKE_FILES, "stax-cmake"}) {
    const fs::path folder = executable.parent_path() / way;
    if (fs::exists(folder / "Provide.cmake")) return fs::canonical(folder);
  }
  throw Error(ErrorKind::local_io,
              fmt::format("the CMake files of {} are not installed beside it", executable.string()),
              "install stax whole, and do not copy its executable alone");
}

// A preset's value would win over the initial cache, so it has to be on the command line before that.
std::optional<std::string> includes_of_preset(Strings command, const Environment& environment) {
  const auto is_preset = [](const std::string& word) { return word.starts_with("--preset"); };
  if (std::ranges::none_of(command, is_preset)) return std::nullopt;
  command.emplace_back("-N");
  const std::string listing = run_command({command}, environment).output;
  for (const std::string_view line : split(listing, '\n')) {
    const auto [name, value] = split_once(trim(line), '=');
    if (split_once(name, ':').first == kIncludesVariable && value.size() >= 2)
      return std::string(value.substr(1, value.size() - 2));
  }
  return std::nullopt;
}

int run_configure(const ConfigureArguments& arguments, Invocation& invocation) {
  const fs::path self = fs::canonical(executable_path().value_or("stax"));
  const fs::path files = cmake_files_of(self);
  if (arguments.prints_include) {
    invocation.terminal.print_verbatim((files / "Provide.cmake").string() + '\n');
    return 0;
  }
  Environment environment = invocation.context.environment;
  if (!find_program("cmake", environment))
    throw Error(ErrorKind::local_io, "cmake is not on PATH", "install CMake 3.25 or later");
  if (!environment.get("STAX")) environment.set("STAX", self);
  Strings command{"cmake"};
  append(command, arguments.words);
  if (const auto includes = includes_of_preset(command, environment))
    command.insert(command.begin() + 1, fmt::format("-D{}={}", kIncludesVariable, *includes));
  append(command, {"-C", files / "private/Configure.cmake"});
  become({command}, environment);
}

}  // namespace

void declare_configure(CommandSpec& stax) {
  const auto arguments = std::make_shared<ConfigureArguments>();
  stax.command("configure", "Run cmake with the packages of stax.yaml, for a project that does not call stax",
               "stax configure -B build")
      .list("ARGUMENT", "ARGUMENT", arguments->words, "For cmake")
      .flag("--print-include", arguments->prints_include,
            "Print the file for CMAKE_PROJECT_TOP_LEVEL_INCLUDES in a preset or an IDE")
      .runs([arguments](Invocation& invocation) { return run_configure(*arguments, invocation); });
}

}  // namespace stax::tool

#include "compile/automake_extras.h"

#include <algorithm>

#include "base/temporary.h"
#include "base/text.h"
#include "buildfiles/extras.h"

namespace stax {
namespace {

// Whether the Automake file has a variable such as lib_LTLIBRARIES that ends in this way, and that installs its files.
bool installs_any(std::string_view ending, const std::string& automake_text) {
  return std::ranges::any_of(split(automake_text, '\n'), [&](std::string_view line) {
    const std::string_view variable = trim(line.substr(0, line.find_first_of("+=")));
    return variable.ends_with(ending) && is_word(variable, "_") && !contains(variable, "noinst_") &&
           !variable.starts_with("check_") && !variable.starts_with("EXTRA_");
  });
}

std::string automake_text_below(const fs::path& folder, const PackageFiles& files) {
  std::string text;
  for (const char* pattern : {"**/*.am", "**/Makefile.inc"}) {
    for (const std::string& file : files.glob(pattern, folder)) text += files.read(folder / file) + '\n';
  }
  return text;
}

bool is_asked_for(const fs::path& folder, const PackagePlan& package) {
  const Strings options = package.description().autotools.value_or(AutotoolsSettings{}).options;
  return std::ranges::any_of(options, [&](const std::string& option) {
    return (option.starts_with("--enable-") || option.starts_with("--with-")) &&
           contains(option, folder.filename().native());
  });
}

}  // namespace

Strings leave_out_extras(PackageBuild& build) {
  const PackageFiles files(build.source(), {});
  if (!files.has_file("Makefile.am") || build.plan.description().tools) return {};
  for (const fs::path file : files.glob("*/**/Makefile.am")) {
    const fs::path folder = file.parent_path();
    if (!names_an_extra(folder.filename().string(), build.contents.names.all) || is_asked_for(folder, build.plan) ||
        !files.holds_file(folder / "Makefile"))
      continue;
    const std::string text = automake_text_below(folder, files);
    if (!installs_any("LIBRARIES", text) && !installs_any("_HEADERS", text))
      replace_file(build.source() / folder / "Makefile", "all: ; @:\n.DEFAULT: ; @:\n");
  }
  Strings variables{"MAKEINFO=true"};
  // Without a library, no program that stays behind can be a generator of its sources.
  const std::string text = automake_text_below("", files);
  if (!installs_any("LIBRARIES", text) && !installs_any("_PROGRAMS", text) && !contains(text, "BUILT_SOURCES"))
    variables.emplace_back("noinst_PROGRAMS=");
  return variables;
}

}  // namespace stax

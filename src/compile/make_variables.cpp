#include "compile/make_variables.h"

#include <algorithm>

#include "base/text.h"
#include "compile/launchers.h"

namespace stax {

void set_toolchain_variables(PackageBuild& build) {
  const ProbedToolchain& toolchain = build.toolchain;
  // Nothing tells what the commands of a script or a makefile read.
  build.observer.dependency_use.note_all();
  for (const auto& [name, flags_name, language, compiler] :
       {std::tuple("CC", "CFLAGS", Language::c, &toolchain.c), {"CXX", "CXXFLAGS", Language::cxx, &toolchain.cxx}}) {
    if (compiler->command.empty()) continue;
    build.environment.set(name, compiler_link_with_flags(build, language));
    // Were they empty, many would choose -g -O2.
    Strings optimisation = build.driver().position_independence_flags();
    std::ranges::copy_if(compiler->flags, std::back_inserter(optimisation), [&](const std::string& flag) {
      return build.driver().role_of(flag) == FlagRole::optimisation;
    });
    build.environment.set(flags_name, join(optimisation, " "));
  }
  build.environment.set("LDFLAGS", join(build.link_flags(toolchain.program_link_flags), " "));
  build.environment.set("AR", build.archiver());
  if (const std::string ranlib = toolchain.path_of("CMAKE_RANLIB"); !ranlib.empty())
    build.environment.set("RANLIB", ranlib);
}

}  // namespace stax

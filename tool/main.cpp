#include <array>

#include "base/os.h"
#include "commands.h"
#include "launcher/launcher.h"

namespace stax::tool {
namespace {

// In the order of --help.
constexpr std::array kDeclarations{
    Declaration{"init", declare_init},
    Declaration{"import", declare_import},
    Declaration{"search", declare_search},
    Declaration{"add", declare_add},
    Declaration{"remove", declare_remove},
    Declaration{"update", declare_update},
    Declaration{"build", declare_build},
    Declaration{"configure", declare_configure, /*passes_words_on=*/true},
    Declaration{"tree", declare_tree},
    Declaration{"why", declare_why},
    Declaration{"inspect", declare_inspect},
    Declaration{"outdated", declare_outdated},
    Declaration{"check", declare_check},
    Declaration{"dedupe", declare_dedupe},
    Declaration{"prune", declare_prune},
    Declaration{"env", declare_env},
    Declaration{"exec", declare_exec},
    Declaration{"push", declare_push},
    Declaration{"sign", declare_sign},
    Declaration{"yank", declare_yank},
    Declaration{"vendor", declare_vendor},
    Declaration{"audit", declare_audit},
    Declaration{"sbom", declare_sbom},
    Declaration{"licenses", declare_licenses},
    Declaration{"workspace", declare_workspace},
    Declaration{"cache", declare_cache},
    Declaration{"login", declare_login},
    Declaration{"logout", declare_logout},
    // These two describe all the others.
    Declaration{"", declare_completion},
    Declaration{"", declare_man_page},
    // These commands go by several names.
    Declaration{"", declare_bazel},
    Declaration{"", declare_cmake_steps},
    Declaration{"cmake", declare_cmake},
};

}  // namespace
}  // namespace stax::tool

int main(int argc, char** argv) {
  const stax::Strings arguments = stax::start_program(argc, argv);
  if (const auto status = stax::run_as_launcher(arguments)) return *status;
  return stax::tool::run_command_line(arguments, STAX_VERSION, stax::tool::kDeclarations);
}

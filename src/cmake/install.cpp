#include "cmake/install.h"

#include <fmt/core.h>

#include "base/temporary.h"
#include "cmake/script.h"
#include "compile/result.h"
#include "inspect/licence_files.h"

namespace stax {
namespace {

LicenceFiles licences_of(const PackagePlace& package) {
  if (package.is_compiled) {
    const fs::path folder = fs::path(package.sources) / kLicencesFolder;
    return {folder, fs::is_directory(folder) ? list_tree(folder) : Strings{}};
  }
  fs::path tree = package.sources;
  for (const fs::path& part : fs::path(package.subdir)) {
    if (part != ".") tree = tree.parent_path();
  }
  return find_licence_files(package.sources, tree);
}

void add_install_step(const char* command, const std::string& name, const fs::path& file, CMakeScript& script) {
  script.command("set", {"_stax_name", name});
  script.command("set", {"_stax_file", file});
  script.code(command);
}

}  // namespace

std::string install_script(const Shipment& shipment, Reporter& reporter) {
  CMakeScript script;
  for (const auto& [name, file] : shipment.libraries) add_install_step("_stax_install_library()", name, file, script);
  for (const PackagePlace& package : shipment.packages) {
    const auto [folder, files] = licences_of(package);
    if (files.empty()) reporter.warning(fmt::format("{} has no licence file that stax could find", package.name));
    for (const std::string& file : files)
      add_install_step("_stax_install_licence()", fs::path(package.name) / file, fs::canonical(folder / file), script);
  }
  return script.str();
}

// Several programs may share the folder, and be linked at the same time. So each file appears whole.
void copy_runtime(const Shipment& shipment, const fs::path& folder) {
  for (const Shipment::Libraries* libraries : {&shipment.libraries, &shipment.own_libraries}) {
    for (const auto& [name, dll] : *libraries) {
      const fs::path symbols = fs::path(dll).replace_extension(".pdb");
      for (const auto& [from, to] : {std::pair(dll, folder / name), {symbols, folder / symbols.filename()}}) {
        if (const auto bytes = read_file(from)) update_file(to, *bytes, 0777);
      }
    }
  }
}

}  // namespace stax

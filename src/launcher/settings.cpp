#include "launcher/settings.h"

#include <nlohmann/json.hpp>

#include "base/json.h"
#include "base/temporary.h"
#include "base/text.h"

namespace stax {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(LaunchedCompiler, language, is_linker, launcher, command, exact_header_flags,
                                   include_note, flags, binding_flags, link_flags)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(MovingFolders, placeholders)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(LauncherSettings, family, compilers, environment, c_hiding_flags, cxx_hiding_flags,
                                   link_hiding_flags, hidden_folders, library_folder, system_flags, moving,
                                   slots_folder, jobs, refuses_downloads)

namespace {

constexpr const char* kSettingsFile = "settings";

}  // namespace

LauncherSettings LauncherSettings::read(const fs::path& launchers_folder) {
  return Json::from_cbor(read_file(launchers_folder / kSettingsFile).value_or(""));
}

void LauncherSettings::write(const fs::path& launchers_folder) const {
  std::string bytes;
  Json::to_cbor(*this, bytes);
  // The environment of a wrapper may hold the user's secrets.
  update_file(launchers_folder / kSettingsFile, bytes, 0600);
}

Environment without_launchers(Environment environment) {
  const std::string search_path = environment.get("PATH").value_or("");
  Strings folders;
  for (const fs::path folder : split_path_list(search_path)) {
    if (folder.parent_path().filename() != kLaunchersFolder) folders.push_back(folder);
  }
  environment.set("PATH", join_path_list(folders));
  return environment;
}

}  // namespace stax

#pragma once

#include "base/environment.h"
#include "base/file.h"
#include "base/user_folders.h"
#include "format/manifest_reader.h"

// Global installs are a project of their own, in the user's data folder.
namespace stax {

[[nodiscard]] inline fs::path data_folder(const Environment& environment) {
  if (const auto data = user_folder(UserFolder::data, environment)) return fs::absolute(*data) / "stax";
  throw Error(ErrorKind::local_io,
              "there is no folder for global installs, as " + std::string(kHomeVariable) + " is not set",
              kOnWindows ? "set APPDATA" : "set XDG_DATA_HOME");
}

// It does not exist until something has been installed.
[[nodiscard]] inline fs::path global_manifest(const Environment& environment) {
  const fs::path folder = data_folder(environment) / "global";
  return manifest_in(folder).value_or(folder / kManifestNames.front());
}

[[nodiscard]] inline fs::path global_bin_folder(const Environment& environment) {
  return data_folder(environment) / "bin";
}

}  // namespace stax

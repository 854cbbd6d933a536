#pragma once

#include <map>
#include <string>

#include "base/temporary.h"
#include "plan/package_files.h"

namespace stax {

using FileTexts = std::map<std::string, std::string>;

// A package's files, in a folder that lasts as long as this object.
class PackageFolder {
 public:
  explicit PackageFolder(const FileTexts& texts) {
    for (const auto& [name, text] : texts) update_file(folder_.path() / name, text);
  }

  [[nodiscard]] PackageFiles files() const { return {folder_.path(), {}}; }

 private:
  TemporaryFolder folder_{fs::temp_directory_path()};
};

inline PackagePlan plan_named(const std::string& name) {
  return {.name = name, .published_name = name, .digest = Digest::of(name), .platform = Platform::parse("linux/amd64")};
}

}  // namespace stax

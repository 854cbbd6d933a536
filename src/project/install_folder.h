#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/temporary.h"

namespace stax {

struct Installable {
  std::string name;
  fs::path source;
  bool local = false;  // used in place, so never copied
};

// Brings a project's view of its packages, `<folder>/packages/<name>`, up to date in two steps: the constructor does
// all that is likely to fail, out of sight, and commit() only renames. With nothing to change, nothing is written.
// It removes only what it put there itself.
class InstallFolder {
 public:
  InstallFolder(fs::path folder, const std::vector<Installable>& packages, bool copy);

  void commit();
  [[nodiscard]] fs::path path_of(const std::string& name) const { return folder_ / "packages" / name; }

 private:
  // What stands at each name: "link:" or "copy:", and its source.
  using Record = std::map<std::string, std::string>;

  [[nodiscard]] bool is_current(const std::string& name) const;
  void stage(const std::string& name);
  const fs::path& staging();

  fs::path folder_;
  Record installed_;
  Record wanted_;
  std::vector<std::string> staged_;
  std::unique_ptr<TemporaryFolder> staging_;
};

// The flags that the folder was last built with. Nothing if it has no build.
[[nodiscard]] std::optional<std::string> flags_of_install(const fs::path& folder);
void note_flags_of_install(const fs::path& folder, const std::string& flags);

// How an install folder differs from what a build would leave there. A copy serves as well as a link.
struct InstallDrift {
  std::vector<std::string> missing;
  std::vector<std::string> different;
  std::vector<std::string> unused;  // only what stax put there
};

[[nodiscard]] InstallDrift compare_installed(const fs::path& folder, const std::vector<Installable>& packages);
void remove_installed(const fs::path& folder, const std::vector<std::string>& names);

}  // namespace stax

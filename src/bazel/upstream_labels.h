#pragma once

#include <map>
#include <optional>
#include <string>

#include "bazel/files.h"
#include "bazel/hub.h"
#include "bazel/starlark_file.h"

namespace stax {

// The repositories that a package's BUILD files name, as packages of the lock.
class UpstreamLabels {
 public:
  UpstreamLabels(const PackagePlan& package, const BazelFiles& files, const HubView& hub);

  void rewrite(const StarlarkFile& file, TextEdits& edits);
  // The repositories that the file loads from and that stax does not provide.
  [[nodiscard]] Strings unknown_loads(const StarlarkFile& file);

 private:
  void read_declarations(const StarlarkFile& file);
  void rewrite_label(std::string_view label, TextEdits& edits);
  [[nodiscard]] const LockedPackage* package_behind(const std::string& repository);
  [[nodiscard]] bool is_provided(const std::string& repository) const;

  const PackagePlan& package_;
  const HubView& hub_;
  Strings own_names_;
  std::map<std::string, Strings> other_names_;  // of a repository: its module's, and those in its addresses
  std::map<std::string, const LockedPackage*> found_;
};

}  // namespace stax

#pragma once

#include <map>
#include <string>

#include "bazel/cc_target.h"
#include "bazel/files.h"

namespace stax {

// In each package's repository.
inline constexpr const char* kDefaultTarget = "stax/default";
inline constexpr const char* kTargetsFile = ".targets.bzl";  // from which the hub loads the names of its targets

// What stax writes into a package's repository.
struct BuildFiles {
  std::map<std::string, std::string> files;  // by path
  // The targets that others may use: by folder, the label within the repository for each name.
  std::map<std::string, std::map<std::string, std::string>> offered;
  std::map<std::string, Strings> symbols;  // those that each of its own .bzl files defines, by its label
};

// The rules reach other packages only through the hub of that name.
[[nodiscard]] BuildFiles generated_build_files(const PackagePlan& package, const CcPackage& rules,
                                               const BazelFiles& files, const std::string& hub);

// `rule` is the name under which the BUILD file has loaded `launcher`, and `program` is a label.
[[nodiscard]] std::string tool_rule(std::string_view rule, const std::string& name, const std::string& program);

// Why the package's default target is not there, with the names to choose from.
[[nodiscard]] std::string no_default_target(const PackagePlan& package, const Strings& names);

}  // namespace stax

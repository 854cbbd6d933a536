#pragma once

#include <string>

#include "bazel/files.h"
#include "plan/package_contents.h"

namespace stax {

// The BUILD file of a package's repository. It reaches other packages only through the hub of that name.
[[nodiscard]] std::string package_build_file(const PackagePlan& package, const PackageContents& contents,
                                             const BazelFiles& files, const std::string& hub);

// `rule` is the name under which the BUILD file has loaded `launcher`, and `program` is a label.
[[nodiscard]] std::string tool_rule(std::string_view rule, const std::string& name, const std::string& program);

}  // namespace stax

#pragma once

#include <set>
#include <string>

#include "bazel/translation.h"
#include "compile/file_api.h"
#include "compile/package_build.h"

namespace stax {

// Turns the way that CMake would compile a target into one for Bazel, which owns optimising, debug information and
// warnings.
class GroupTranslator {
 public:
  explicit GroupTranslator(PackageBuild& build)
      : build_(build), default_standard_(default_cxx_standard(build.binary())) {}

  // Adds to `target`. Gives the dependencies whose headers the group has in its search path.
  std::set<const PrebuiltPackage*> add(const CodemodelGroup& group, TranslatedTarget& target);

 private:
  void add_include(const fs::path& folder, CompileGroup& group, TranslatedTarget& target);
  void add_flags(const CodemodelGroup& from, CompileGroup& group, TranslatedTarget& target);
  void make_portable(CompileGroup& group);
  [[nodiscard]] std::string source_in(const std::string& language, const fs::path& source) const;
  [[nodiscard]] std::string object_of(const fs::path& source);

  PackageBuild& build_;
  std::string default_standard_;
  std::set<const PrebuiltPackage*> searched_;
};

}  // namespace stax

#include "bazel/declared_targets.h"

#include <algorithm>
#include <functional>

#include "base/text.h"
#include "bazel/build_file.h"
#include "bazel/starlark.h"
#include "buildfiles/extras.h"
#include "inspect/package_names.h"

namespace stax {
namespace {

bool is_public(const StarlarkFile::Argument& visibility) {
  return std::ranges::count(visibility.strings(), "//visibility:public") > 0;
}

bool is_true(const StarlarkFile::Argument& flag) {
  return !flag.value.empty() && flag.value.front().text != "False" && flag.value.front().text != "0";
}

}  // namespace

DeclaredTargets::DeclaredTargets(const PackagePlan& package) : package_(package), names_(guess_names(package).all) {}

void DeclaredTargets::add(const std::string& folder, const StarlarkFile& file, bool may_be_default) {
  StarlarkFile::Argument default_visibility;
  bool is_for_tests = false;
  for (const StarlarkFile::Call& call : file.calls()) {
    if (call.function == "package") {
      default_visibility = call["default_visibility"];
      is_for_tests = is_true(call["default_testonly"]);
    }
    const std::string name(call["name"].text());
    const StarlarkFile::Argument visibility =
        call["visibility"].value.empty() ? default_visibility : call["visibility"];
    const bool is_computed =
        !visibility.value.empty() && visibility.value.front().kind == StarlarkFile::Token::Kind::word;
    if (!is_word(name, "_.+-") || call.function.ends_with("_test") || (!is_public(visibility) && !is_computed))
      continue;
    const bool is_library = call.function == "cc_library";
    const bool is_usual = is_public(visibility) && !is_for_tests && !is_true(call["testonly"]) &&
                          call["target_compatible_with"].value.empty() &&
                          !names_an_extra(join(Strings{folder, name}, "/"), names_);
    targets_.push_back(
        {.folder = folder,
         .name = name,
         .is_library = is_library,
         .may_be_default = may_be_default && is_library && is_usual,
         .has_includes = !call["includes"].value.empty() || !call["strip_include_prefix"].value.empty()});
  }
}

std::map<std::string, std::map<std::string, std::string>> DeclaredTargets::offered() const {
  std::map<std::string, std::map<std::string, std::string>> by_folder;
  std::map<std::string, int> uses;
  for (const Declared& target : targets_) ++uses[target.name];
  for (const Declared& target : targets_) {
    by_folder[target.folder][target.name] = target.label();
    if (uses[target.name] == 1) by_folder[""][target.name] = target.label();
  }
  return by_folder;
}

// The first of these that finds any: the one that the entry names, the package's namesake, those at the root, all.
std::vector<const DeclaredTargets::Declared*> DeclaredTargets::default_libraries() const {
  const std::string chosen = package_.bazel().default_target;
  std::vector<std::function<bool(const Declared&)>> tests;
  const auto add_named = [&](const std::string& name, bool may_be_anywhere) {
    tests.emplace_back([name](const Declared& target) { return target.folder.empty() && target.name == name; });
    if (may_be_anywhere)
      tests.emplace_back([name](const Declared& target) { return target.name == name || target.label() == name; });
  };
  if (!chosen.empty()) {
    add_named(chosen, true);
  } else {
    add_named(package_.published_name, false);
    for (const std::string& name : names_) add_named(name, false);
    tests.emplace_back([](const Declared& target) { return target.may_be_default && target.folder.empty(); });
    tests.emplace_back([](const Declared& target) { return target.may_be_default; });
  }
  std::vector<const Declared*> found;
  for (auto test = tests.begin(); test != tests.end() && found.empty(); ++test) {
    for (const Declared& target : targets_) {
      if (target.is_library && (*test)(target)) found.push_back(&target);
    }
  }
  return found;
}

std::string DeclaredTargets::default_rule(std::string_view macro) const {
  const std::string chosen = package_.bazel().default_target;
  const std::vector<const Declared*> libraries = default_libraries();
  if (libraries.empty() && chosen.find(':') != std::string::npos)
    return StarlarkCall("alias", kDefaultTarget).text("actual", "//" + chosen).visible().str();

  Strings namesakes = chosen.empty() ? Strings{package_.published_name, package_.name} : Strings{chosen};
  Strings labels;
  for (const Declared* library : libraries) {
    labels.push_back("//" + library->label());
    if (std::ranges::count(namesakes, library->name) > 0) namesakes.clear();
  }
  Strings names;
  for (const Declared& target : targets_) {
    if (target.is_library) names.push_back(target.folder.empty() ? target.name : target.label());
  }
  const bool has_includes = std::ranges::any_of(libraries, &Declared::has_includes);
  return StarlarkCall(macro, kDefaultTarget)
      .code("namesakes", starlark_list(namesakes))
      .code("libraries", starlark_list(labels))
      .code("includes", starlark_list(has_includes ? Strings{} : Strings{"."}))
      .text("reason", no_default_target(package_, names))
      .str();
}

}  // namespace stax

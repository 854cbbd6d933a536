#include "cmake/redirects.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "base/text.h"
#include "cmake/offer.h"
#include "plan/package_names.h"

namespace stax {
namespace {

// "1.2.0" for pre-1.2.0 and for R_1_2_0. What follows a leading version stays, as in 1.2.0-rc1.
std::string version_in(std::string_view tag) {
  if (!is_word(tag, "._+-")) return {};
  for (std::size_t start = 0; start < tag.size(); ++start) {
    const bool follows_v = start == 1 && to_lower(tag).starts_with('v');
    if (!is_digit(tag[start]) || (start > 0 && is_alnum(tag[start - 1]) && !follows_v)) continue;
    const std::string_view rest = tag.substr(start);
    std::string number = replace_all(rest.substr(0, rest.find_first_not_of("0123456789._")), "_", ".");
    const std::string_view after = rest.substr(number.size());
    const bool is_dotted = number.find('.') != std::string::npos;
    if (start <= 1 && (is_dotted || after.empty() || !is_alnum(after.front()))) return number + std::string(after);
    if (is_dotted) return number.substr(0, number.find_last_not_of('.') + 1);
  }
  return {};
}

bool offers_something_to_link(const PackageContents& contents) {
  return contents.kind != PackageContents::Kind::targets ||
         std::ranges::any_of(contents.targets, [](const Target& target) {
           return !target.includes.empty() || !target.sources.empty() || !target.library.empty() ||
                  !target.defines.empty();
         });
}

class RedirectWriter {
 public:
  explicit RedirectWriter(CMakeScript& script) : script_(script) {}

  // Of two packages with one name, the first has it.
  void add(const CMakePackage& package, const std::string& known_as, const CMakeConfig* own = nullptr) {
    const std::string name = to_lower(known_as);  // which answers to any spelling
    if (!is_word(name, "_.+-") || !taken_.insert(name).second) return;
    CMakeScript version;
    if (own != nullptr && !own->version_file.empty()) {
      version.command("include", {package.root / own->version_file});
    } else {
      version.command("_stax_compare_version", {package.plan->name}, package.versions);
    }
    version.code("_stax_hold_back_refusal()");

    CMakeScript config;
    config.command("_stax_begin_answer", {package.plan->name});
    config.code("if(${CMAKE_FIND_PACKAGE_NAME}_FOUND)");
    if (own != nullptr) {
      config.code("unset(${CMAKE_FIND_PACKAGE_NAME}_FOUND)");
      config.command("set", {own->package + "_DIR", (package.root / own->file).parent_path()});
      config.command("include", {package.root / own->file});
      config.command("_stax_answer_like_a_config", {package.plan->name});
    } else {
      config.command("_stax_answer_like_a_module", {package.plan->name});
    }
    config.code("endif()");
    script_.command("_stax_redirect", {package.plan->name, name, version.str(), config.str()});
  }

 private:
  CMakeScript& script_;
  std::set<std::string> taken_;
};

}  // namespace

Strings versions_of(const PackagePlan& package, const PackageContents& contents) {
  Strings versions{version_in(package.version), contents.project.version};
  std::erase(versions, "");
  return versions;
}

Strings find_names(const CMakePackage& package) {
  // A folder of plain files that happens to be called "git" must not answer find_package(Git).
  if (!offers_something_to_link(package.contents) && package.plan->cmake().package.empty()) return {};
  return package.contents.names.all;
}

void write_redirects(std::span<const CMakePackage* const> packages, CMakeScript& script) {
  RedirectWriter writer(script);
  // A name that a package was given counts for more than one that stax has concluded.
  for (const CMakePackage* package : packages) {
    for (const CMakeConfig& config : package->contents.configs) writer.add(*package, config.package, &config);
    if (find_names(*package).empty()) continue;
    for (const std::string& name : declared_names(*package->plan)) writer.add(*package, name);
  }
  for (const CMakePackage* package : packages) {
    Strings names = find_names(*package);
    for (const std::string& name : names) writer.add(*package, name);
    if (names.empty()) names = declared_names(*package->plan);
    script.command("_stax_offer_content", {package->plan->name, package->root, package->binary_folder}, names);
    if (package->contents.kind == PackageContents::Kind::targets) write_answers(offer_of(*package), script);
  }
}

void write_own_names(const std::vector<Dependency>& dependencies, CMakeScript& script) {
  for (const Dependency& dependency : dependencies) {
    if (dependency.alias == dependency.name) continue;
    script.command("_stax_rename_package", {dependency.alias, dependency.name});
    // Names hold nothing that CMake would read as code.
    script.code(fmt::format("set({}_SOURCE_DIR \"${{{}_SOURCE_DIR}}\")", dependency.alias, dependency.name));
  }
}

}  // namespace stax

#include "usage/prebuilt.h"

#include <fmt/core.h>

#include <algorithm>
#include <ranges>
#include <set>

#include "base/text.h"
#include "inspect/package_names.h"
#include "usage/pkg_config.h"

namespace stax {
namespace {

class FlagCollector {
 public:
  explicit FlagCollector(PrebuiltPackages packages) : packages_(packages) {}

  void add(const PrebuiltPackage& package, const std::string& name, bool with_headers, bool is_whole = false) {
    const bool is_new = linked_.emplace(&package, name).second;
    if (!(with_headers && included_.emplace(&package, name).second) && !is_new) return;
    const Target target = target_of(package, name);
    if (with_headers) add_headers(package, target);
    for (const Link& link : target.links | std::views::reverse) {
      if (const PrebuiltPackage* other = link.package == package.plan->name ? &package : find(link.package))
        add(*other, link.target, with_headers && link.visibility.consumers, link.feature == "WHOLE_ARCHIVE");
    }
    if (is_new) add_libraries(package, target, is_whole);
  }

  CompilerFlags finish() && {
    append(flags_.link, system_libraries_);
    return std::move(flags_);
  }

 private:
  [[nodiscard]] const PrebuiltPackage* find(const std::string& name) const {
    const auto found = std::ranges::find_if(
        packages_, [&](const PrebuiltPackage* package) { return package->plan->name == name && package->is_linkable; });
    return found == packages_.end() ? nullptr : *found;
  }

  // Only CMake knows the targets of a config package, so all that it has installed stands in for each.
  [[nodiscard]] static Target target_of(const PrebuiltPackage& package, const std::string& name) {
    const PackageContents& contents = package.contents;
    const auto found = std::ranges::find(contents.targets, name, &Target::name);
    if (found != contents.targets.end()) return *found;
    Target all{.includes = contents.include_folders, .links = package.plan->default_links};
    for (const InstalledLibrary& library : contents.libraries) all.bundled_libraries.push_back(library.file);
    return all;
  }

  void add_headers(const PrebuiltPackage& package, const Target& target) {
    for (const std::string& folder : target.includes)
      add_unique(flags_.compile, {"-I" + (folder == "." ? package.root : package.root / folder).string()});
    for (const std::string& define : target.defines) add_unique(flags_.compile, {"-D" + define});
    // pkg-config has one list for both languages.
    for (const std::string& option : target.c_options) {
      if (std::ranges::count(target.cxx_options, option) > 0) append(flags_.compile, shell_words(option));
    }
  }

  static void add_library(const fs::path& file, Strings& words) {
    const std::string name = file.filename();
    const bool has_twin = name.ends_with(".a") && fs::exists(fs::path(file).replace_extension(".so"));
    if (name.starts_with("lib") && (name.ends_with(".a") || name.ends_with(".so")) && !has_twin) {
      append(words, {"-L" + file.parent_path().string(), "-l" + file.stem().string().substr(3)});
    } else {
      words.push_back(file);
    }
    if (is_shared_library(name)) words.push_back("-Wl,-rpath," + file.parent_path().string());
  }

  // A library goes before those that it uses, which are there already.
  void add_libraries(const PrebuiltPackage& package, const Target& target, bool is_whole) {
    Strings words;
    if (!target.library.empty()) add_library(package.root / target.library, words);
    for (const std::string& file : target.bundled_libraries) add_library(package.root / file, words);
    const auto enclose = [&](const char* before, const char* after) {
      words.insert(words.begin(), before);
      words.emplace_back(after);
    };
    if (target.bundled_libraries.size() > 1) enclose("-Wl,--start-group", "-Wl,--end-group");
    if (is_whole) enclose("-Wl,--whole-archive", "-Wl,--no-whole-archive");
    for (const std::string& option : target.link_options) append(words, shell_words(option));
    flags_.link.insert(flags_.link.begin(), words.begin(), words.end());
    append(system_libraries_, target.linker_flags);
    if (target.needs_cxx_runtime) add_unique(system_libraries_, {package.contents.cxx_runtime, "-lm"});
  }

  PrebuiltPackages packages_;
  std::set<std::pair<const PrebuiltPackage*, std::string>> linked_;
  std::set<std::pair<const PrebuiltPackage*, std::string>> included_;
  CompilerFlags flags_;
  Strings system_libraries_;
};

std::string pkg_config_words(const Strings& words) {
  std::string text;
  for (const std::string& word : words) text += ' ' + pkg_config_word(word);
  return text;
}

std::string module_text(const PrebuiltPackage& package, const PkgConfigModule& module, PrebuiltPackages packages) {
  std::string variables = fmt::format("prefix={}\nlibdir=${{prefix}}/lib\nincludedir=${{prefix}}/include\n",
                                      pkg_config_word(package.root.string()));
  if (!module.file.empty()) {
    const fs::path file = package.root / module.file;
    variables = replace_all(PkgConfigFile(read_file(file).value_or("")).variable_lines(), "${pcfiledir}",
                            pkg_config_word(file.parent_path().string()));
  }
  const CompilerFlags flags = flags_for(package, module.targets, packages);
  return fmt::format("{}\nName: {}\nDescription: {} of stax.lock\nVersion: {}\nCflags:{}\nLibs:{}\n", variables,
                     module.name, package.plan->name, module.version.empty() ? "0" : module.version,
                     pkg_config_words(flags.compile), pkg_config_words(flags.link));
}

}  // namespace

CompilerFlags flags_for(const PrebuiltPackage& package, const Strings& targets, PrebuiltPackages packages) {
  FlagCollector collector(packages);
  if (targets.empty()) collector.add(package, package.plan->name, true);
  for (const std::string& target : targets | std::views::reverse) collector.add(package, target, true);
  return std::move(collector).finish();
}

std::map<std::string, std::string> pkg_config_files(const PrebuiltPackage& package, PrebuiltPackages packages) {
  const PackageContents& contents = package.contents;
  std::map<std::string, std::string> files;
  for (const PkgConfigModule& module : contents.modules)
    files.emplace(module.name + ".pc", module_text(package, module, packages));
  for (const std::string& file : contents.is_compiled ? Strings{} : contents.pkg_config_files) {
    files.emplace(fs::path(file).filename(),
                  relocated_pkg_config(package.root / file, read_file(package.root / file).value_or("")));
  }
  Strings names = contents.names.all;
  add_unique(names, contents.names.pkg_config_modules);
  const Strings versions = versions_of(*package.plan, contents);
  for (const std::string& name : offers_something_to_link(contents) ? names : Strings{}) {
    if (files.contains(name + ".pc")) continue;
    files[name + ".pc"] =
        module_text(package, {.name = name, .version = versions.empty() ? "" : versions.front()}, packages);
  }
  return files;
}

}  // namespace stax

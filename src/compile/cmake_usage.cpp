#include "compile/cmake_usage.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"
#include "compile/collect.h"
#include "compile/flags.h"
#include "compile/installed_tree.h"
#include "compile/machine_use.h"
#include "buildfiles/default_target.h"
#include "run/environment.h"

namespace stax {
namespace {

Visibility visibility_of(const LinkItem& item) { return {.consumers = !item.is_link_only}; }

// As text for a shell.
std::string option_text(Strings words) {
  std::erase_if(words, is_diagnostic_flag);
  for (std::string& word : words) {
    if (!is_word(replace_all(word, kRootPlaceholder, "_"), "_./:@+,-=")) word = shell_quoted(word);
  }
  return join(words, " ");
}

}  // namespace

UsageReader::UsageReader(PackageBuild& build, const CMakeReport& report, const CMakeChoice& choice)
    : build_(build),
      report_(report),
      choice_(choice),
      installed_headers_(installed_headers(build)),
      module_folders_(header_folders_of_modules(build)) {}

Target UsageReader::own_links(const BuildTarget& user) {
  Target target;
  imports_seen_.clear();
  for (const LinkItem& item : report_.links(report_.own.at(user.name), "LINK_LIBRARIES")) add_link(item, target);
  return target;
}

void UsageReader::read(const BuildTarget& library, Target& target) {
  const ReportedTarget& reported = report_.own.at(library.name);
  // What a shared library links for itself is not passed on, but may be the machine's.
  static_cast<void>(own_links(library));
  imports_seen_.clear();

  add_own_headers(library, target);
  add_foreign_headers(reported, target);
  add_compiler_settings(reported, target);
  add_linker_settings(reported, target);
  for (const LinkItem& item : report_.links(reported, "INTERFACE_LINK_LIBRARIES")) add_link(item, target);
  for (const fs::path source : reported.items("INTERFACE_SOURCES")) {
    if (!lies_in(source, build_.folder()) || !fs::exists(source)) continue;
    if (source.extension() == ".o") target.bundled_libraries.push_back(collect_file(build_, source));
    if (!language_of(source)) continue;
    static_cast<void>(collect_headers(build_, source.parent_path()));
    target.interface_sources.push_back(collect_file(build_, source));
  }
}

// Those in which installed headers have the names that they have in `folder`.
Strings UsageReader::installed_folders_for(const fs::path& folder) const {
  Strings folders;
  for (const std::string& header : installed_headers_) {
    for (std::size_t slash = header.find('/'); slash != std::string::npos; slash = header.find('/', slash + 1)) {
      if (std::error_code ignored; !fs::is_regular_file(folder / header.substr(slash + 1), ignored)) continue;
      add_unique(folders, {header.substr(0, slash)});
      break;
    }
  }
  // A header deeper down may just have the name of another.
  std::erase_if(folders, [all = folders](const std::string& one) {
    return std::ranges::any_of(all, [&](const std::string& other) { return one.starts_with(other + '/'); });
  });
  return folders;
}

void UsageReader::add_own_headers(const BuildTarget& library, Target& target) {
  Strings own = library.includes;
  std::erase_if(own, [&](const std::string& folder) {
    return !lies_in(folder, build_.folder() / "source") && !lies_in(folder, build_.binary());
  });
  Strings installed;
  for (const std::string& folder : own) add_unique(installed, installed_folders_for(folder));
  if (installed.empty() && !own.empty()) {
    for (const std::string& folder : own) add_unique(target.includes, {collect_headers(build_, folder)});
  } else if (installed_headers_.empty()) {
    if (library.is_binary_library() || library.links.empty())
      target.includes = collect_likely_headers(build_, library.private_includes);
  }
  if (installed_headers_.empty()) return;
  for (fs::path folder : report_.own.at(library.name).items("INSTALLED_INCLUDES")) {
    if (folder.is_absolute()) folder = folder.lexically_relative(kInstallPrefix);
    const std::string relative = (folder / "").lexically_normal().parent_path();
    if (!relative.empty() && stays_inside(relative) && fs::is_directory(build_.prefix() / relative))
      add_unique(target.includes, {relative});
  }
  if (fs::is_directory(build_.prefix() / "include")) add_unique(target.includes, {"include"});
  add_unique(target.includes, installed);
  add_unique(target.includes, module_folders_);
}

void UsageReader::add_foreign_headers(const ReportedTarget& from, Target& target) const {
  for (const fs::path folder : from.items("INTERFACE_INCLUDE_DIRECTORIES")) {
    if (const PrebuiltPackage* dependency = build_.dependency_at(folder)) {
      target.links.push_back(link_to(*dependency, "", {}));
    } else if (folder.is_absolute() && !lies_in(folder, build_.folder()) && fs::is_directory(folder) &&
               std::ranges::count(build_.toolchain.c_identity.default_include_folders, folder.string()) == 0) {
      for (Strings* options : {&target.c_options, &target.cxx_options})
        add_unique(*options, {option_text({"-isystem" + folder.string()})});
    }
  }
}

// A define or a flag may name a file of the build.
std::string UsageReader::within_entry(std::string text) const {
  const std::size_t start = text.find(build_.folder().string());
  if (start == std::string::npos) return replace_all(text, kInstallPrefix, kRootPlaceholder);
  const std::string path = text.substr(start, text.find_first_of("\",>", start) - start);
  const bool is_whole_tree = path == build_.binary() || path == build_.folder() / "source";
  return text.replace(start, path.size(),
                      fmt::format("{}/{}", kRootPlaceholder,
                                  is_whole_tree ? collect_headers(build_, path) : collect_file(build_, path)));
}

void UsageReader::add_compiler_settings(const ReportedTarget& from, Target& target) const {
  for (const auto& [language, other, options] :
       {std::tuple(Language::c, Language::cxx, &target.c_options), {Language::cxx, Language::c, &target.cxx_options}}) {
    const Strings shared = from.items("INTERFACE_COMPILE_DEFINITIONS", other);
    for (const std::string& written : from.items("INTERFACE_COMPILE_DEFINITIONS", language)) {
      const std::string define = within_entry(written.starts_with("-D") ? written.substr(2) : written);
      const bool is_for_both = std::ranges::count(shared, written) > 0;
      add_unique(is_for_both ? target.defines : *options, {is_for_both ? define : option_text({"-D" + define})});
    }
    Strings words;
    for (const std::string& option : from.items("INTERFACE_COMPILE_OPTIONS", language))
      append(words, words_of_cmake_option(option));
    for (std::string& word : words) word = within_entry(word);
    if (const std::string text = option_text(words); !text.empty()) add_unique(*options, {text});
  }
  add_unique(target.features, from.items("INTERFACE_COMPILE_FEATURES"));
}

void UsageReader::add_linker_settings(const ReportedTarget& from, Target& target) {
  for (const std::string& folder : from.items("INTERFACE_LINK_DIRECTORIES"))
    add_foreign_library(build_, "-L" + folder, {}, target);
  Strings words;
  for (const std::string& option : from.items("INTERFACE_LINK_OPTIONS")) append(words, words_of_cmake_option(option));
  for (std::string& word : words) word = within_entry(word);
  std::erase_if(words, [&](const std::string& word) {
    return word.starts_with("-Wl,-rpath,") && build_.dependency_at(word.substr(11)) != nullptr;
  });
  if (const std::string text = option_text(words); !text.empty()) add_unique(target.link_options, {text});
}

void UsageReader::add_link(const LinkItem& item, Target& target) {
  if (const BuildTarget* own = report_.find(item.name)) {
    if (own->type != BuildTarget::Type::program)
      target.links.push_back(
          {.target = choice_.in_place_of(*own).name, .visibility = visibility_of(item), .feature = item.feature});
    return;
  }
  const std::size_t colons = item.name.find("::");
  for (const PrebuiltPackage* dependency : build_.dependencies) {
    if (colons == std::string::npos || dependency->plan->name != item.name.substr(0, colons)) continue;
    const std::string name = item.name.substr(colons + 2);
    const auto& targets = dependency->contents.targets;
    if (!targets.empty() && std::ranges::count(targets, name, &Target::name) == 0) continue;  // an alias
    target.links.emplace_back(link_to(*dependency, name, visibility_of(item))).feature = item.feature;
    return;
  }
  if (report_.imported.contains(item.name)) return add_imported(item, target);
  if (colons != std::string::npos) {
    throw Error(ErrorKind::unusable,
                fmt::format("{} links {}, and stax cannot tell what that is\n  declared at {}", build_.plan.name,
                            item.name, build_.plan.declared_at),
                build_.is_translation ? "declare the package that has it" : "write `build: subproject` in its entry");
  }
  const fs::path path = item.name;
  if (path.is_absolute() && fs::exists(path) &&
      (lies_in(path, build_.binary()) || lies_in(path, build_.folder() / "source")))
    return add_unique(target.bundled_libraries, {is_shared_library(item.name) ? collect_binary(build_, path, "lib")
                                                                              : collect_file(build_, path)});
  for (const std::string& word : item.name.starts_with('-') ? shell_words(item.name) : Strings{item.name})
    add_foreign_library(build_, word, visibility_of(item), target);
}

// Its users will not have that target, so they get what it stands for.
void UsageReader::add_imported(const LinkItem& item, Target& target) {
  const std::string seen_as = item.name + (item.is_link_only ? " linked" : "");
  if (std::ranges::count(imports_seen_, seen_as) > 0) return;
  imports_seen_.push_back(seen_as);
  const ReportedTarget& imported = report_.imported.at(item.name);
  const std::string file = imported.text("FILE");
  const PrebuiltPackage* owner = build_.dependency_at(file);
  if (owner != nullptr && owner->contents.kind == PackageContents::Kind::cmake_config)
    return target.links.push_back(link_to(*owner, short_name({.name = item.name}), visibility_of(item)));
  if (!file.empty() && !file.ends_with("NOTFOUND")) add_link({file, item.is_link_only, item.feature}, target);
  if (!item.is_link_only) {
    add_foreign_headers(imported, target);
    add_compiler_settings(imported, target);
  }
  add_linker_settings(imported, target);
  for (LinkItem further : report_.links(imported, "INTERFACE_LINK_LIBRARIES")) {
    further.is_link_only = further.is_link_only || item.is_link_only;
    add_link(further, target);
  }
}

}  // namespace stax

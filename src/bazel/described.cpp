#include "bazel/described.h"

#include <fmt/core.h>
#include <algorithm>

#include "base/text.h"
#include "bazel/link_rules.h"
#include "buildfiles/install_rules.h"
#include "toolchain/driver.h"

namespace stax {
namespace {

class DescribedRules {
 public:
  DescribedRules(const PackagePlan& package, const BazelFiles& files, const fs::path& repository)
      : package_(package), files_(files), repository_(repository), links_(package, files, repository) {}

  [[nodiscard]] CcPackage run(const PackageContents& contents) && {
    CcPackage rules;
    for (const Component& component : contents.components) rules.targets.push_back(rule_for(component));
    links_.finish(rules.targets);
    return rules;
  }

 private:
  [[nodiscard]] CcTarget rule_for(const Component& component) {
    const Strings includes = package_.provided() == nullptr ? component.includes() : Strings{};
    CcTarget rule{.name = component.name,
                  .exported = component.exported,
                  .refusal = component.lacking,
                  .headers = files_.labels_where([&](const std::string& path) { return is_below_any(path, includes); }),
                  .includes = files_.labels(includes),
                  .defines = values_of(component.compile, CompileItem::Kind::define)};
    Strings libraries = values_of(component.link, LinkItem::Kind::file);
    libraries.push_back(component.location);
    for (const fs::path library : libraries) {
      if (!library.empty() && library.is_relative()) require(library, component);
    }
    if (package_.provided() != nullptr) link_machine_headers(component, rule);
    links_.add(component, rule);
    if (rule.binaries.empty()) add_sources(component, rule);
    return rule;
  }

  // Bazel refuses an include folder outside its workspace, so the repository gets a link to each.
  void link_machine_headers(const Component& component, CcTarget& rule) const {
    for (const std::string& folder : component.includes()) {
      const std::string link = fmt::format("include{}", rule.includes.size());
      create_folders(repository_);
      remove_tree(repository_ / link);
      link_or_copy(folder, repository_ / link);
      rule.includes.push_back(link);
      for (const std::string& header : list_tree(folder)) {
        if (is_word(header, "_.+-/") && fs::is_regular_file(fs::path(folder) / header))
          rule.headers.push_back(fs::path(link) / header);
      }
    }
  }

  void require(const std::string& path, const Component& component) const {
    if (!files_.sources.contains(path)) throw uncarried(package_, "target " + component.name, path);
  }

  void add_sources(const Component& component, CcTarget& rule) const {
    Strings searched = values_of(component.private_compile, CompileItem::Kind::include_folder);
    append(searched, component.includes());
    CompileGroup c{.includes = files_.labels(searched), .defines = rule.defines};
    append(c.defines, values_of(component.private_compile, CompileItem::Kind::define));
    CompileGroup cxx = c;
    for (const std::string& feature : values_of(component.compile, CompileItem::Kind::feature)) {
      const bool is_c = feature.starts_with("c_");
      (is_c ? c : cxx).standard = {.flag = gnu_driver().spell(Standard{.language = is_c ? Language::c : Language::cxx}),
                                   .least = feature.substr(feature.rfind('_') + 1)};
    }
    for (const std::string& source : component.sources) {
      if (!is_below_any(source, searched)) searched.push_back(fs::path(source).parent_path());
      const auto language = language_of(source);
      if (!language) continue;
      require(source, component);
      (language == Language::cxx ? cxx : c).sources.push_back(files_.label(source));
    }
    if (c.standard == cxx.standard) append(c.sources, std::exchange(cxx.sources, {}));
    for (CompileGroup* group : {&c, &cxx}) {
      if (!group->sources.empty()) rule.groups.push_back(std::move(*group));
    }
    if (rule.groups.empty()) return;
    rule.private_headers = files_.labels_where([&](const std::string& path) {
      return (is_includable(path) && fs::path(path).has_extension()) || is_below_any(path, searched);
    });
  }

  const PackagePlan& package_;
  const BazelFiles& files_;
  const fs::path& repository_;
  LinkRules links_;
};

}  // namespace

CcPackage described_rules(const PackagePlan& package, const PackageContents& contents, const BazelFiles& files,
                          const fs::path& repository) {
  return DescribedRules(package, files, repository).run(contents);
}

}  // namespace stax

#include "bazel/described.h"

#include <algorithm>

#include "base/text.h"
#include "bazel/archives.h"
#include "buildfiles/install_rules.h"

namespace stax {
namespace {

class DescribedRules {
 public:
  DescribedRules(const PackagePlan& package, const BazelFiles& files, const fs::path& repository)
      : package_(package), files_(files), repository_(repository) {}

  [[nodiscard]] CcTarget rule_for(const Target& target) const {
    const auto is_public = [&](const std::string& path) { return is_below_any(path, target.includes); };
    CcTarget rule{.name = target.name,
                  .exported = target.exported,
                  .refusal = target.lacking,
                  .headers = files_.labels_where(is_public),
                  .includes = files_.labels(target.includes),
                  .defines = target.defines,
                  .linker_flags = target.linker_flags,
                  .links = target.links};
    if (target.library.empty() && target.bundled_libraries.empty()) {
      add_sources(target, rule);
    } else {
      add_libraries(target, rule);
    }
    // Without code, it has no use for what is private.
    if (!rule.has_code()) std::erase_if(rule.links, [](const Link& link) { return !link.visibility.consumers; });
    return rule;
  }

 private:
  void require(const std::string& path, const Target& target) const {
    if (!files_.sources.contains(path)) throw uncarried(package_, "target " + target.name, path);
  }

  void add_sources(const Target& target, CcTarget& rule) const {
    Strings searched = target.private_includes;
    append(searched, target.includes);
    CompileGroup c{.includes = files_.labels(searched), .defines = target.defines};
    append(c.defines, target.private_defines);
    CompileGroup cxx = c;
    if (!target.standard.empty())
      (target.is_c() ? c : cxx).standard = {.flag = target.is_c() ? "-std=gnu" : "-std=gnu++",
                                            .least = target.standard};
    for (const std::string& source : target.sources) {
      if (!is_below_any(source, searched)) searched.push_back(fs::path(source).parent_path());
      const auto language = language_of(source);
      if (!language) continue;
      require(source, target);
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

  void add_libraries(const Target& target, CcTarget& rule) const {
    const Strings libraries = target.library.empty() ? target.bundled_libraries : Strings{target.library};
    for (const std::string& library : libraries) require(library, target);
    rule.binaries = libraries_in_any_order(libraries, files_, repository_, target.name);
  }

  const PackagePlan& package_;
  const BazelFiles& files_;
  const fs::path& repository_;
};

}  // namespace

CcPackage described_rules(const PackagePlan& package, const PackageContents& contents, const BazelFiles& files,
                          const fs::path& repository) {
  const DescribedRules writer(package, files, repository);
  CcPackage rules;
  for (const Target& target : contents.targets) rules.targets.push_back(writer.rule_for(target));
  return rules;
}

}  // namespace stax

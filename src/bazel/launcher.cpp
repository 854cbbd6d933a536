#include "bazel/launcher.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"
#include "bazel/starlark.h"
#include "run/launcher.h"

namespace stax {
namespace {

// Only the packages whose folders a value names are fetched for the tool.
class Roots {
 public:
  [[nodiscard]] const Strings& labels() const noexcept { return labels_; }

  // One shell word, in which the rule's variable for the package's folder stands for the placeholder.
  std::string word(std::string_view text, const PackagePlan& package) {
    std::string word;
    for (auto at = text.find(kRootPlaceholder); at != std::string_view::npos; at = text.find(kRootPlaceholder)) {
      word += fmt::format("{}\"$stax_root_{}\"", shell_quoted(text.substr(0, at)), index_of(package));
      text.remove_prefix(at + kRootPlaceholder.size());
    }
    return word + shell_quoted(text);
  }

 private:
  std::ptrdiff_t index_of(const PackagePlan& package) {
    const std::string label = fmt::format("//{}:files", package.name);
    if (std::ranges::count(labels_, label) == 0) labels_.push_back(label);
    return std::ranges::find(labels_, label) - labels_.begin();
  }

  Strings labels_;
};

}  // namespace

std::optional<HubRule> launcher_rule(const PackagePlan& package, std::span<const PackagePlan> packages,
                                     const std::string& program) {
  const Composition environment = tool_environment(package, packages);
  if (environment.variables.empty()) return std::nullopt;
  Roots roots;
  std::string exports;
  for (const auto& [name, variable] : environment.variables) {
    Strings words;
    for (const Variable::Item& item : variable.items) words.push_back(roots.word(item.text, packages[item.package]));
    exports += sh_export(name, join(words, ":"), variable.prepends);
  }
  // Platforms that agree on all of it share one rule.
  const std::string name =
      fmt::format("stax/launcher/{:.8}", Digest::of(program + exports + join(roots.labels(), " ")).hex());
  return HubRule{.name = name,
                 .code = StarlarkCall("launcher", name)
                             .text("program", program)
                             .list("data", {":files"})
                             .list("roots", roots.labels())
                             .text("exports", exports)
                             .list("tags", {"manual"})
                             .str()};
}

}  // namespace stax

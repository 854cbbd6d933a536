#include "tree_view.h"

#include <fmt/core.h>

#include <set>

#include "base/text.h"
#include "format/entry_reader.h"

namespace stax::tool {
namespace {

class TreeText {
 public:
  TreeText(const Build& build, std::size_t max_depth) : max_depth_(max_depth) {
    for (const PackagePlan& package : build.packages) packages_.emplace(package.name, &package);
  }

  std::string branches(const std::vector<Dependency>& dependencies, const std::string& indent, std::size_t depth) {
    std::string text;
    if (depth > max_depth_) return text;
    for (const Dependency& dependency : dependencies) {
      const bool last = &dependency == &dependencies.back();
      const PackagePlan& package = *packages_.at(dependency.name);
      const bool repeat = opened_.contains(package.name);
      if (depth < max_depth_ || package.dependencies.empty()) opened_.insert(package.name);
      text +=
          fmt::format("{}{}{}{}\n", indent, last ? "└── " : "├── ", label(package, dependency), repeat ? " (*)" : "");
      if (!repeat) text += branches(package.dependencies, indent + (last ? "    " : "│   "), depth + 1);
    }
    return text;
  }

 private:
  static std::string label(const PackagePlan& package, const Dependency& edge) {
    std::string text = package.version.empty() ? package.name : package.name + ' ' + package.version;
    text += fmt::format(" ({})", package.reference());
    if (!edge.groups.empty()) text += fmt::format(" [group {}]", join(edge.groups, ", "));
    if (edge.tool) text += " [tool]";
    if (edge.visibility != Visibility{}) text += fmt::format(" [{}]", visibility_name(edge.visibility));
    return text;
  }

  std::size_t max_depth_;
  std::map<std::string, const PackagePlan*> packages_;
  std::set<std::string> opened_;
};

}  // namespace

std::string tree_text(const Project& project, const Build& build, std::size_t max_depth) {
  const Manifest& manifest = project.manifest();
  std::string root = manifest.name.empty() ? project.folder().filename().string() : manifest.name;
  if (!manifest.version.empty()) root += ' ' + manifest.version;
  const auto direct = dependencies_of(build.resolution.graph, build.selection.roots);
  return root + '\n' + TreeText(build, max_depth).branches(direct, "", 1);
}

}  // namespace stax::tool

#include "bazel/own_build.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"
#include "bazel/build_file.h"
#include "bazel/starlark.h"

namespace stax {
namespace {

std::string with_project_names(std::string_view text, const PackagePlan& package, const std::string& hub) {
  constexpr std::string_view kHub = "@stax//";
  std::string result;
  for (std::size_t at = text.find(kHub); at != std::string_view::npos; at = text.find(kHub)) {
    result += text.substr(0, at);
    text.remove_prefix(at + kHub.size());
    const std::string_view alias = text.substr(0, text.find_first_of(":\"'"));
    const auto dependency = std::ranges::find(package.dependencies, alias, &Dependency::alias);
    result += fmt::format("@{}//", hub);
    if (dependency == package.dependencies.end()) continue;
    result += dependency->name;
    text.remove_prefix(alias.size());
  }
  return result.append(text);
}

class OwnBuildFiles {
 public:
  explicit OwnBuildFiles(const BazelFiles& files) {
    // Where a folder has both, BUILD.bazel counts, and it sorts last.
    for (const auto& [path, source] : files.sources) {
      if (is_build_file(fs::path(path).filename().string())) by_folder_[fs::path(path).parent_path()] = path;
    }
  }

  [[nodiscard]] const std::map<std::string, std::string>& by_folder() const noexcept { return by_folder_; }

  // The folder whose BUILD file a file belongs to.
  [[nodiscard]] std::string owner_of(const fs::path& path) const {
    fs::path folder = path.parent_path();
    while (!folder.empty() && !by_folder_.contains(folder)) folder = folder.parent_path();
    return folder;
  }

 private:
  std::map<std::string, std::string> by_folder_;
};

}  // namespace

std::map<std::string, std::string> rewritten_build_files(const PackagePlan& package, const BazelFiles& files,
                                                         const std::string& hub, const Inputs& inputs) {
  const OwnBuildFiles own(files);
  std::map<std::string, std::string> written;
  std::map<std::string, Strings> members;
  for (const auto& [path, source] : files.sources) {
    const std::string folder = own.owner_of(path);
    members[folder].push_back(':' + path.substr(folder.empty() ? 0 : folder.size() + 1));
    if (!path.ends_with(".bzl") && !is_build_file(fs::path(path).filename().string())) continue;
    written[path] = with_project_names(inputs.read(source).value_or(""), package, hub);
  }

  const auto filegroup = [](const std::string& name, const Strings& labels) {
    return '\n' + StarlarkCall("filegroup", name).list("srcs", labels).visible().str();
  };
  for (const auto& [folder, build_file] : own.by_folder()) {
    if (folder.empty()) continue;
    written[build_file] += filegroup("stax/files", members[folder]);
    members[""].push_back(fmt::format("//{}:stax/files", folder));
  }
  std::string& root = written[own.by_folder().at("")];
  root += filegroup("stax/files", members[""]);

  if (!package.description().tools) return written;
  root.insert(0, "load(\"@rules_stax//bazel/private:rules.bzl\", stax_launcher = \"launcher\")\n");
  for (const auto& [name, path] : *package.description().tools) {
    const std::string folder = own.owner_of(path);
    const std::string program = "stax/program/" + name;
    written[own.by_folder().at(folder)] +=
        filegroup(program, {':' + path.substr(folder.empty() ? 0 : folder.size() + 1)});
    root += tool_rule("stax_launcher", name, fmt::format("//{}:{}", folder, program));
  }
  return written;
}

}  // namespace stax

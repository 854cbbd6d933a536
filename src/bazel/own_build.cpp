#include "bazel/own_build.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"
#include "bazel/declared_targets.h"
#include "bazel/rule_loads.h"
#include "bazel/starlark.h"
#include "bazel/upstream_labels.h"

namespace stax {
namespace {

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

std::string filegroup_rule(const std::string& name, const Strings& labels) {
  return '\n' + StarlarkCall("filegroup", name).list("srcs", labels).visible().str();
}

std::string label_within(const std::string& folder, const std::string& path) {
  return ':' + path.substr(folder.empty() ? 0 : folder.size() + 1);
}

void add_files_and_tools(const PackagePlan& package, const BazelFiles& files, const OwnBuildFiles& own,
                         std::map<std::string, std::string>& written) {
  std::map<std::string, Strings> members;
  for (const auto& [path, source] : files.sources) {
    const std::string folder = own.owner_of(path);
    members[folder].push_back(label_within(folder, path));
  }
  for (const auto& [folder, build_file] : own.by_folder()) {
    if (folder.empty()) continue;
    written[build_file] += filegroup_rule("stax/files", members[folder]);
    members[""].push_back(fmt::format("//{}:stax/files", folder));
  }
  std::string& root = written[own.by_folder().at("")];
  root += filegroup_rule("stax/files", members[""]);

  if (!package.description().tools) return;
  root.insert(0, R"(load("@rules_stax//bazel/private:rules.bzl", stax_launcher = "launcher"); )");
  for (const auto& [name, path] : *package.description().tools) {
    const std::string folder = own.owner_of(path);
    const std::string program = "stax/program/" + name;
    written[own.by_folder().at(folder)] += filegroup_rule(program, {label_within(folder, path)});
    root += tool_rule("stax_launcher", name, fmt::format("//{}:{}", folder, program));
  }
}

void warn_of_unknown_loads(const PackagePlan& package, const BazelFiles& files, const Strings& unknown,
                           Reporter& reporter) {
  if (unknown.empty()) return;
  reporter.warning(fmt::format("the BUILD file of {} loads from {}, which stax does not provide\n  {}", package.name,
                               join(unknown, ", "),
                               files.sources.contains("CMakeLists.txt")
                                   ? "to build it by its CMake files, write `bazel: {from: cmake}` in its entry"
                                   : "to do without it, describe the package with `targets` in its entry"));
}

}  // namespace

BuildFiles rewritten_build_files(const PackagePlan& package, const BazelFiles& files, const HubView& hub,
                                 Reporter& reporter) {
  const OwnBuildFiles own(files);
  UpstreamLabels labels(package, files, hub);
  DeclaredTargets targets(package);
  BuildFiles written;
  for (const auto& [path, source] : files.sources) {
    const std::string folder = own.owner_of(path);
    const bool declares_targets = own.by_folder().at(folder) == path;
    if (!declares_targets && !path.ends_with(".bzl")) continue;
    const std::string text = files.inputs.read(source).value_or("");
    const StarlarkFile file(text);
    TextEdits edits(text);
    std::string loads = load_rules_from_hub(file, hub.name(), edits);
    labels.rewrite(file, edits);
    if (declares_targets) {
      const Strings unknown = labels.unknown_loads(file);
      targets.add(folder, file, unknown.empty());
      if (folder.empty()) {
        warn_of_unknown_loads(package, files, unknown, reporter);
        loads.insert(0, fmt::format(R"(load("{}", stax_default_target = "default_target"); )",
                                    runtime_label(hub.name(), "cc.bzl")));
      }
    } else {
      written.symbols[folder + label_within(folder, path)] = {file.defined().begin(), file.defined().end()};
    }
    written.files[path] = loads + (loads.empty() ? "" : "\n") + edits.result();
  }
  written.files[own.by_folder().at("")] += '\n' + targets.default_rule("stax_default_target");
  written.offered = targets.offered();
  add_files_and_tools(package, files, own, written.files);
  return written;
}

}  // namespace stax

#include "bazel/named_repositories.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"
#include "bazel/starlark.h"
#include "bazel/starlark_file.h"
#include "format/manifest_reader.h"

namespace stax {
namespace {

// By the origin of each. The hub will report a manifest that cannot be read.
std::multimap<std::string, std::string> written_names(const fs::path& manifest) try {
  std::multimap<std::string, std::string> names;
  if (manifest.empty()) return names;
  const Manifest read = read_manifest(manifest, {});
  for (const Entry& entry : read.entries) names.emplace(origin_of_key(lock_key(entry.source)), written_name(entry));
  return names;
} catch (const Error&) {
  return {};
}

std::string forwarding_file(const std::string& label, const Strings& symbols) {
  std::string loaded;
  std::string assignments;
  for (const std::string& symbol : symbols) {
    if (symbol.starts_with('_')) continue;
    loaded += fmt::format(", _{0} = \"{0}\"", symbol);
    assignments += fmt::format("{0} = _{0}\n", symbol);
  }
  return loaded.empty() ? "" : fmt::format("load({}{})\n{}", starlark_string(label), loaded, assignments);
}

}  // namespace

std::map<std::string, std::string> named_repositories(const HubWriter::Place& place, const Lock& lock) {
  const BazelRepositories repositories(place.name, lock);
  const auto written = written_names(place.manifest);
  std::map<std::string, std::string> named;
  for (const auto& [key, entry] : lock.packages) {
    const std::string origin = origin_of_key(key);
    for (auto [name, end] = written.equal_range(origin); name != end; ++name)
      named[name->second] = repositories.only_one_of(key);
    named.emplace(to_valid_name(fs::path(origin).filename().string()), repositories.only_one_of(key));
  }
  std::erase_if(named, [&](const auto& one) {
    const std::string& name = one.first;
    return !is_word(name, "_.-") || !is_lower(to_lower(name).front()) || name == place.name ||
           name.starts_with(place.name + '_') || name == "platforms" || name.starts_with("rules_") ||
           name.starts_with("bazel_");
  });
  return named;
}

Strings imported_repositories(std::string_view module_file) {
  const StarlarkFile file(module_file);
  std::set<std::string_view> proxies;
  Strings imported;
  for (const StarlarkFile::Call& call : file.calls()) {
    if (call.arguments.size() < 2) continue;
    if (call.function == "use_extension" && call.arguments[1].text() == "stax") proxies.insert(call.assigned_to);
    if (call.function != "use_repo" || !proxies.contains(call.arguments[0].value.front().text)) continue;
    for (const StarlarkFile::Argument& argument : call.arguments) add_unique(imported, argument.strings());
  }
  return imported;
}

std::map<std::string, std::string> alias_files(const PackagePlan& package, const BuildFiles& built,
                                               const HubView& hub) {
  const std::string repository = fmt::format("@{}//", hub.own_repository());
  std::map<std::string, std::map<std::string, std::string>> aliases{{"", {}}};
  for (const auto& [folder, targets] : built.offered) {
    for (const auto& [name, label] : targets) aliases[folder][name] = repository + label;
  }
  for (const std::string& listed : package.bazel().targets) {
    const std::size_t colon = listed.find(':');
    aliases[listed.substr(0, colon == std::string::npos ? 0 : colon)][listed.substr(colon + 1)] =
        join(Strings{repository, listed}, colon == std::string::npos ? ":" : "");
  }
  if (!package.linked) aliases = {{"", {}}};
  for (const std::string& name : {package.name, package.published_name})
    aliases[""].emplace(name, hub_label(hub.name(), package.name, package.name));

  std::map<std::string, std::string> files;
  for (const auto& [label, symbols] : built.symbols) {
    const auto [folder, path] = split_once(label, ':');
    aliases.try_emplace(std::string(folder));
    files[fs::path(folder) / path] = forwarding_file(repository + label, symbols);
  }
  for (const auto& [folder, targets] : aliases) {
    std::string& build = files[fs::path(folder) / "BUILD.bazel"] = "# Written by stax.\n";
    for (const auto& [name, actual] : targets)
      build += StarlarkCall("alias", name).text("actual", actual).visible().str();
  }
  return files;
}

}  // namespace stax

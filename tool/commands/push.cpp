#include "project/push.h"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/json.h"
#include "base/text.h"
#include "commands.h"

namespace stax::tool {
namespace {

struct PushArguments {
  PushRequest request;
  Strings platforms;  // each "OS/ARCH" or "OS/ARCH=DIR"
  std::optional<std::string> key;
  bool workspace = false;
  bool dry_run = false;
};

int push_members(const PushRequest& request, Invocation& invocation) {
  Json members = Json::array();
  push_workspace(invocation.context, request, [&](const PushedMember& member) {
    members.push_back({{"name", member.name},
                       {"ref", member.reference.str()},
                       {"digest", member.reference.digest->str()},
                       {"changed", member.changed}});
    if (member.changed && !invocation.json) invocation.terminal.print(member.reference.str());
  });
  if (invocation.json) invocation.terminal.print_verbatim(pretty_json({{"members", members}}));
  return 0;
}

int list_files(std::span<const PushRequest> requests, Invocation& invocation) {
  FileList list;
  for (const PushRequest& request : requests) {
    const FileList own = files_of_push(invocation.context, request);
    for (const std::string& file : own.files)
      list.files.push_back(requests.size() == 1 ? file : (request.folder / file).string());
    list.bytes += own.bytes;
  }
  if (invocation.json) {
    Strings files;
    std::ranges::transform(list.files, std::back_inserter(files), printable);
    invocation.terminal.print_verbatim(pretty_json({{"files", files}, {"size", list.bytes}}));
  } else {
    invocation.terminal.print(join(list.files, "\n"));
  }
  return 0;
}

// One for each platform.
std::vector<PushRequest> requests_in(const PushArguments& arguments) {
  PushRequest common = arguments.request;
  if (common.folder.empty()) common.folder = nearest_manifest(".").value_or("./stax.yaml").parent_path();
  if (arguments.key) common.key = SigningKey::load(*arguments.key, "--sign");
  std::vector<PushRequest> requests(std::max(arguments.platforms.size(), std::size_t{1}), common);
  for (std::size_t i = 0; i < arguments.platforms.size(); ++i) {
    const std::string& text = arguments.platforms[i];
    const auto [platform, folder] = split_once(text, '=');
    requests[i].platform = parse_whole_platform(std::string(platform));
    if (platform.size() < text.size()) requests[i].folder = folder;
  }
  if (arguments.workspace && (requests.size() > 1 || requests.front().folder != common.folder))
    throw Error(ErrorKind::invalid_input, "--workspace takes one --platform, and no folder with it");
  return requests;
}

// Other tools name a layout as FOLDER:TAG, and the folder to publish is easily put first.
void refuse_path_as_reference(const PushArguments& arguments) {
  const std::string& text = arguments.request.reference;
  if (!is_path(text)) return;
  const std::size_t colon = text.rfind(':');
  const bool has_tag = colon != std::string::npos && Tag::is_valid(text.substr(colon + 1)) && !fs::is_directory(text);
  const std::string folder = shell_quoted(has_tag ? text.substr(0, colon) : text);
  const std::string place = arguments.workspace ? "--workspace ghcr.io/acme"
                                                : "ghcr.io/acme/fmt:" + (has_tag ? text.substr(colon + 1) : "1.0.0");
  throw Error(
      ErrorKind::invalid_input,
      fmt::format("'{}' is a path, but the first argument is where to publish on a registry", text),
      fmt::format(
          "to publish that folder, run `stax push {0} {1}`; to write a layout there, run `stax push {0} --layout {1}`",
          place, folder));
}

int run_push(const PushArguments& arguments, Invocation& invocation) {
  refuse_path_as_reference(arguments);
  const std::vector<PushRequest> requests = requests_in(arguments);
  if (arguments.workspace) return push_members(requests.front(), invocation);
  if (arguments.dry_run) return list_files(requests, invocation);
  const Reference pushed = push_folders(invocation.context, requests);
  if (invocation.json) {
    invocation.terminal.print_verbatim(pretty_json({{"ref", pushed.str()}, {"digest", pushed.digest->str()}}));
  } else {
    invocation.terminal.print(pushed.str());
  }
  return 0;
}

}  // namespace

void declare_push(CommandSpec& stax) {
  const auto arguments = std::make_shared<PushArguments>();
  PushRequest* request = &arguments->request;
  stax.command("push", "Publish a folder as a package", "stax push ghcr.io/acme/fmt:10.2.1 ./fmt")
      .option("REF", "", request->reference,
              "Where to publish it (default: its name and version); with --workspace, a registry prefix")
      .option(
          "DIR", "", [=](const std::string& folder) { request->folder = folder; },
          "The folder (default: the project's)")
      .flag("--workspace", arguments->workspace, "Publish the members that have changed, in dependency order")
      .flag("--dry-run", arguments->dry_run, "List the files, and publish nothing")
      .excludes("--dry-run", "--workspace")
      .flag("--force", request->options.force, "Move the tag if it exists with other content")
      .list("--platform", "OS/ARCH[=DIR]", arguments->platforms,
            "Add it to the tag's index as the build for this platform; repeat it to push several at once")
      .option(
          "--sign", "FILE", [=](const std::string& key) { arguments->key = key; }, "Sign it with this PEM private key")
      .flag(
          "--zstd", [=] { request->options.compression = Compression::zstd; }, "Compress with zstd instead of gzip")
      .flag("--compat", request->options.compat, "Publish it as a plain image, for registries that refuse other types")
      .uses_registry()
      .reports()
      .runs([arguments](Invocation& invocation) { return run_push(*arguments, invocation); });
}

}  // namespace stax::tool

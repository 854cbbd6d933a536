#include "project/push.h"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/json.h"
#include "base/text.h"
#include "commands.h"

namespace stax::tool {
namespace {

struct PushArguments {
  PushRequest request;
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

int list_files(const PushRequest& request, Invocation& invocation) {
  const FileList list = files_of_push(invocation.context, request);
  if (invocation.json) {
    Strings files;
    std::ranges::transform(list.files, std::back_inserter(files), printable);
    invocation.terminal.print_verbatim(pretty_json({{"files", files}, {"size", list.bytes}}));
  } else {
    invocation.terminal.print(join(list.files, "\n"));
  }
  return 0;
}

int run_push(PushArguments& arguments, Invocation& invocation) {
  PushRequest& request = arguments.request;
  if (request.folder.empty()) request.folder = nearest_manifest(".").value_or("./stax.yaml").parent_path();
  if (arguments.workspace) return push_members(request, invocation);
  if (arguments.dry_run) return list_files(request, invocation);
  const Reference pushed = push_folder(invocation.context, request);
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
      .option(
          "--platform", "OS/ARCH",
          [=](const std::string& text) { request->options.platform = parse_whole_platform(text); },
          "Add it to the tag's index as the build for this platform")
      .flag(
          "--zstd", [=] { request->options.compression = Compression::zstd; }, "Compress with zstd instead of gzip")
      .flag("--compat", request->options.compat, "Publish it as a plain image, for registries that refuse other types")
      .uses_registry()
      .reports()
      .runs([arguments](Invocation& invocation) { return run_push(*arguments, invocation); });
}

}  // namespace stax::tool

#include "project/push.h"

#include <nlohmann/json.hpp>

#include "base/json.h"
#include "commands.h"

namespace stax::tool {
namespace {

int run(PushRequest& request, Invocation& invocation) {
  if (request.folder.empty()) request.folder = nearest_manifest(".").value_or("./stax.yaml").parent_path();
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
  const auto request = std::make_shared<PushRequest>();
  stax.command("push", "Publish a folder as a package", "stax push ghcr.io/acme/fmt:10.2.1 ./fmt")
      .option("REF", "", request->reference, "Where to publish it")
      .required("REF")
      .option(
          "DIR", "", [=](const std::string& folder) { request->folder = folder; },
          "The folder (default: the project's)")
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
      .runs([request](Invocation& invocation) { return run(*request, invocation); });
}

}  // namespace stax::tool

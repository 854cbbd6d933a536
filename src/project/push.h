#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>

#include "project/project.h"
#include "publish/publish.h"
#include "trust/keys.h"

namespace stax {

struct PushRequest {
  std::string reference;  // as typed: the project's `registry` applies. If empty, the manifest's name.
  fs::path folder;
  std::optional<Platform> platform;
  std::optional<SigningKey> key;
  PublishOptions options;
};

// Publishes folders as the builds of one version, with the digests that their dependencies resolve to. The requests
// differ only in folder and platform. Returns "repository:tag@digest".
Reference push_folders(const Context& context, std::span<const PushRequest> requests);

// What that would publish. It asks no registry.
[[nodiscard]] FileList files_of_push(const Context& context, const PushRequest& request);

struct PushedMember {
  std::string name;
  Reference reference;  // "repository:tag@digest"
  bool changed = false;
};

// Publishes each member that has a version, after those that it needs. Here `reference` is a registry prefix, or empty
// for the manifests' `registry`. `on_member` hears of each as it is done, since a later one may fail.
void push_workspace(const Context& context, const PushRequest& request,
                    const std::function<void(const PushedMember&)>& on_member);

}  // namespace stax

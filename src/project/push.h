#pragma once

#include <string>

#include "project/project.h"
#include "publish/publish.h"

namespace stax {

struct PushRequest {
  std::string reference;  // as typed: the manifest's `registry` applies
  fs::path folder;
  PublishOptions options;
};

// Publishes a folder, with the digests that its dependencies resolve to. Returns "repository:tag@digest".
Reference push_folder(const Context& context, const PushRequest& request);

}  // namespace stax

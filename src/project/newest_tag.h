#pragma once

#include "project/project.h"

namespace stax {

// For a source that no resolver sees: a range becomes the newest tag that fits it.
[[nodiscard]] Source with_newest_tag(Source source, Project& project);

}  // namespace stax

#pragma once

#include <stax/reference.h>

#include <map>

#include "base/file.h"
#include "model/descriptor.h"

namespace stax {

// The entries of a layout's index.json that are named like "repository:tag".
using LayoutTags = std::map<Repository, std::map<Tag, Descriptor>>;

// A file that does not exist has none.
[[nodiscard]] LayoutTags read_layout_tags(const fs::path& file);

// Adds or moves these tags. All else stays, also what other tools wrote.
void set_layout_tags(const fs::path& file, const LayoutTags& tags);

}  // namespace stax

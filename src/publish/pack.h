#pragma once

#include <vector>

#include "base/file.h"
#include "publish/layer_writer.h"

namespace stax {

// Writes the files of `folder` to `archive` as a layer. The same files give the same bytes: they are sorted, and carry
// no owner, no time and no permission but the run bit. Left out are .git, .stax, what .staxignore names, and the
// absolute paths in `leave_out`.
[[nodiscard]] PackedLayer pack_folder(const fs::path& folder, const fs::path& archive, LayerFormat format,
                                      const std::vector<fs::path>& leave_out = {});
// The same, but it leaves nothing out.
[[nodiscard]] PackedLayer pack_whole_folder(const fs::path& folder, const fs::path& archive, LayerFormat format);

}  // namespace stax

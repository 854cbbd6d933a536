#pragma once

#include <vector>

#include "base/file.h"
#include "publish/file_list.h"
#include "publish/layer_writer.h"

namespace stax {

// Writes these files of `folder` to `archive` as a layer. The same files give the same bytes: they are sorted, and
// carry no owner, no time and no permission but the run bit.
[[nodiscard]] PackedLayer pack_folder(const fs::path& folder, const FileList& list, const fs::path& archive,
                                      LayerFormat format);
// The same, but it leaves nothing out.
[[nodiscard]] PackedLayer pack_whole_folder(const fs::path& folder, const fs::path& archive, LayerFormat format);

}  // namespace stax

#include "store/tree_hash.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/sha256.h"

namespace stax {
namespace {

void add_tree(const fs::path& folder, const Strings& leave_out, const Inputs& inputs, Sha256& hash) {
  for (const std::string& name : inputs.list(folder)) {
    if (std::ranges::count(leave_out, name) > 0) continue;
    const fs::path path = folder / name;
    std::error_code error;
    const fs::file_status status = fs::symlink_status(path, error);
    if (error) throw io_error("read", path, error.value());
    hash.update(fmt::format("{}:{}", name.size(), name));
    if (const auto target = inputs.link_target(path)) {
      hash.update("link " + Digest::of(target->string()).str());
    } else if (fs::is_directory(status)) {
      hash.update("(");
      add_tree(path, leave_out, inputs, hash);
      hash.update(")");
    } else if (fs::is_regular_file(status)) {
      const bool runs = (status.permissions() & fs::perms::owner_exec) != fs::perms::none;
      inputs.note_run_bit(path);
      hash.update((runs ? "program " : "file ") + inputs.hash(path).str());
    }
  }
}

}  // namespace

Digest hash_tree(const fs::path& folder, const Strings& leave_out, const Inputs& inputs) {
  Sha256 hash;
  add_tree(folder, leave_out, inputs, hash);
  return hash.finish();
}

}  // namespace stax

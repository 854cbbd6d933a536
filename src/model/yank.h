#pragma once

#include <stax/reference.h>

#include <set>
#include <span>
#include <string>

// A version is withdrawn by the tag "yanked-N-TAG" and restored by "unyanked-N-TAG"; the highest N counts. So nothing
// is deleted, which many registries forbid, and the list of tags tells it all.
namespace stax {

[[nodiscard]] std::set<std::string> yanked_among(std::span<const std::string> tags);
// The marker that turns the state of `tag` around.
[[nodiscard]] Tag next_yank_marker(std::span<const std::string> tags, const Tag& tag);

}  // namespace stax

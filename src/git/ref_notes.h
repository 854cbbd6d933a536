#pragma once

#include <optional>
#include <string>

#include "model/git_source.h"
#include "store/store.h"

// A lock does not say whether a `rev` is a tag or a branch. So the store notes the full names that have led to each
// commit, and a later run needs no server to tell.
namespace stax {

// The full name of the ref that the `rev` of a pinned source stands for. It is empty if `rev` names no ref, and nothing
// if the store cannot tell.
[[nodiscard]] std::optional<std::string> known_ref(const GitSource& source, const Store& store);
void note_ref(const GitSource& source, const std::string& ref, const Store& store);

}  // namespace stax

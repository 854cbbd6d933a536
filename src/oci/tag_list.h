#pragma once

#include <stax/reference.h>

#include <functional>
#include <string_view>
#include <vector>

#include "net/http_client.h"

namespace stax {

// All pages of the list at `address`. `fetch` throws unless the answer is a success; `action` completes "cannot …".
[[nodiscard]] std::vector<Tag> read_tag_list(const Url& address, std::string_view action,
                                             const std::function<WholeResponse(const Url&)>& fetch);

}  // namespace stax

#pragma once

#include <stax/error.h>

#include <array>
#include <cstdint>
#include <string_view>

#include "net/http.h"

namespace stax {

enum class Access : std::uint8_t { pull, push };

// Of an error in the specification's document, where they are text. GitLab gives its reason only in the last.
inline constexpr std::array kQuotedKeys{"code", "message", "detail"};

// The error for an answer that is no success: "cannot <action>: <host> answered <status>", and the registry's words.
// A pull that gets 401, 403 or 404 is `absent`, since big registries answer alike for missing and private.
// `host` is the one to log in to, if that is not the one that answered.
[[nodiscard]] Error refusal(HttpResponse& response, Access access, std::string_view action, std::string_view host = {});

// The error for a success that holds something other than what was asked for, such as a proxy's HTML page.
[[nodiscard]] Error senseless_answer(const HttpResponse& response, std::string_view action, std::string_view fault);

}  // namespace stax

#pragma once

#include "net/url.h"

namespace stax {

// Whether a registry may send its clients, and their credentials, to this token service: not from TLS to plain HTTP,
// and not to a loopback, private or link-local address other than its own. Names are not looked up.
[[nodiscard]] bool is_safe_realm(const Url& registry, const Url& realm);

}  // namespace stax

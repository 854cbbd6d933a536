#pragma once

#include <string>
#include <string_view>

#include "base/environment.h"
#include "base/reporter.h"
#include "oci/credentials.h"

namespace stax {

// The host that a user means by `text`, which may have a scheme or a path.
[[nodiscard]] std::string login_host(std::string_view text);

// Saves the credentials once the registry has accepted them. Returns the name of the file or helper that has them.
[[nodiscard]] std::string log_in(const std::string& host, const Credentials& credentials,
                                 const Environment& environment, Reporter& reporter);

// Removes what log_in saves. Returns whether there was anything.
[[nodiscard]] bool log_out(const std::string& host, const Environment& environment, Reporter& reporter);

}  // namespace stax

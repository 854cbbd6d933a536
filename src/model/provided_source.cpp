#include "model/provided_source.h"

#include "base/text.h"

namespace stax {

template <>
std::optional<ProvidedSource> source_kind::from_key(std::string_view key) {
  if (!key.starts_with(kProvidedPrefix)) return std::nullopt;
  const auto [name, range] = split_once(key.substr(kProvidedPrefix.size()), '#');
  return ProvidedSource{std::string(name), std::string(range)};
}

}  // namespace stax

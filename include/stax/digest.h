#pragma once

#include <compare>
#include <string>
#include <string_view>
#include <utility>

namespace stax {

// A SHA-256 content digest. Always well formed.
class Digest {
 public:
  // Takes "sha256:" and 64 lower-case hex digits; throws Error otherwise.
  [[nodiscard]] static Digest parse(std::string_view text);
  [[nodiscard]] static Digest of(std::string_view bytes);

  [[nodiscard]] const std::string& str() const noexcept { return text_; }
  [[nodiscard]] std::string hex() const;

  friend auto operator<=>(const Digest&, const Digest&) = default;

 private:
  explicit Digest(std::string text) : text_(std::move(text)) {}

  std::string text_;
};

}  // namespace stax

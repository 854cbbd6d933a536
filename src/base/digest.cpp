#include <fmt/core.h>
#include <openssl/evp.h>
#include <stax/digest.h>
#include <stax/error.h>

#include <array>

#include "base/sha256.h"

namespace stax {
namespace {

constexpr std::string_view kPrefix = "sha256:";
constexpr std::string_view kHexDigits = "0123456789abcdef";
constexpr std::size_t kBytes = 32;

void expect_success(int status) {
  if (status != 1) throw Error(ErrorKind::local_io, "OpenSSL cannot compute SHA-256");
}

}  // namespace

Digest Digest::parse(std::string_view text) {
  if (!text.starts_with(kPrefix) || text.size() != kPrefix.size() + (2 * kBytes) ||
      text.find_first_not_of(kHexDigits, kPrefix.size()) != std::string_view::npos) {
    throw Error(ErrorKind::invalid_input, fmt::format("'{}' is not a SHA-256 digest", text),
                "write 'sha256:' and 64 lower-case hex digits");
  }
  return Digest(std::string(text));
}

Digest Digest::of(std::string_view bytes) {
  Sha256 hash;
  hash.update(bytes);
  return hash.finish();
}

std::string Digest::hex() const { return text_.substr(kPrefix.size()); }

Sha256::Sha256() : context_(EVP_MD_CTX_new(), EVP_MD_CTX_free) {
  expect_success(context_ ? EVP_DigestInit_ex(context_.get(), EVP_sha256(), nullptr) : 0);
}

void Sha256::update(std::string_view bytes) {
  expect_success(EVP_DigestUpdate(context_.get(), bytes.data(), bytes.size()));
}

Digest Sha256::finish() {
  std::array<unsigned char, kBytes> hash{};
  expect_success(EVP_DigestFinal_ex(context_.get(), hash.data(), nullptr));
  std::string text(kPrefix);
  for (const unsigned byte : hash) text += {kHexDigits[byte / 16], kHexDigits[byte % 16]};
  return Digest::parse(text);
}

}  // namespace stax

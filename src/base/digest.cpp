// The EVP functions, which OpenSSL 3 prefers, run the same code, but first read openssl.cnf and set up every algorithm.
#define OPENSSL_SUPPRESS_DEPRECATED

#include <fmt/core.h>
#include <openssl/sha.h>
#include <stax/digest.h>
#include <stax/error.h>

#include <algorithm>
#include <array>

#include "base/sha256.h"

namespace stax {
namespace {

constexpr std::string_view kPrefix = "sha256:";
constexpr std::string_view kHexDigits = "0123456789abcdef";
constexpr std::size_t kBytes = 32;

bool is_hex_digit(char c) { return (c >= '0' && c <= '9') || (c >= 'a' && c <= 'f'); }

void expect_success(int status) {
  if (status != 1) throw Error(ErrorKind::local_io, "OpenSSL cannot compute SHA-256");
}

}  // namespace

Digest Digest::parse(std::string_view text) {
  if (!text.starts_with(kPrefix) || text.size() != kPrefix.size() + (2 * kBytes) ||
      !std::ranges::all_of(text.substr(kPrefix.size()), is_hex_digit)) {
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

Sha256::Sha256() : context_(new SHA256_CTX, [](SHA256_CTX* context) { delete context; }) {
  expect_success(SHA256_Init(context_.get()));
}

void Sha256::update(std::string_view bytes) {
  expect_success(SHA256_Update(context_.get(), bytes.data(), bytes.size()));
}

Digest Sha256::finish() {
  std::array<unsigned char, kBytes> hash{};
  expect_success(SHA256_Final(hash.data(), context_.get()));
  std::string text(kPrefix);
  for (const unsigned byte : hash) text += {kHexDigits[byte / 16], kHexDigits[byte % 16]};
  return Digest::parse(text);
}

}  // namespace stax

#include "trust/keys.h"

#include <fmt/core.h>
#include <openssl/err.h>
#include <openssl/evp.h>
#include <openssl/pem.h>
#include <openssl/sha.h>
#include <openssl/x509.h>
#include <stax/error.h>

#include <algorithm>
#include <vector>

#include "base/file.h"
#include "base/text.h"
#include "oci/base64.h"

namespace stax {
namespace {

using KeyPointer = std::shared_ptr<EVP_PKEY>;
using HashContext = std::unique_ptr<EVP_MD_CTX, void (*)(EVP_MD_CTX*)>;

constexpr int kLeastRsaBits = 2048;
constexpr int kLeastCurveBits = 256;
constexpr std::uint64_t kMaxKeyBytes = std::uint64_t{1} << 20U;

const unsigned char* bytes_of(std::string_view text) { return reinterpret_cast<const unsigned char*>(text.data()); }
unsigned char* room_in(std::string& text) { return reinterpret_cast<unsigned char*>(text.data()); }

bool holds(std::string_view pem, std::string_view words) { return pem.find(words) != std::string_view::npos; }

// Null if there is none.
KeyPointer read_key(std::string_view pem, EVP_PKEY* (*read)(BIO*, EVP_PKEY**, pem_password_cb*, void*)) {
  const std::string text = decode_text(std::string(pem));
  const std::unique_ptr<BIO, int (*)(BIO*)> source(BIO_new_mem_buf(text.data(), static_cast<int>(text.size())),
                                                   BIO_free);
  const auto no_password = [](char*, int, int, void*) { return -1; };  // or OpenSSL would ask the terminal
  KeyPointer key(source ? read(source.get(), nullptr, no_password, nullptr) : nullptr, EVP_PKEY_free);
  ERR_clear_error();
  return key;
}

bool is_supported(const EVP_PKEY& key) {
  const int kind = EVP_PKEY_base_id(&key);
  const int bits = EVP_PKEY_bits(&key);
  return kind == EVP_PKEY_ED25519 || (kind == EVP_PKEY_EC && bits >= kLeastCurveBits) ||
         (kind == EVP_PKEY_RSA && bits >= kLeastRsaBits);
}

// The first is the one to sign with. cosign takes SHA-256 for every curve, and other signers the curve's own size.
std::vector<const EVP_MD*> hashes_for(const EVP_PKEY& key) {
  if (EVP_PKEY_base_id(&key) == EVP_PKEY_ED25519) return {nullptr};
  if (EVP_PKEY_base_id(&key) == EVP_PKEY_RSA || EVP_PKEY_bits(&key) == kLeastCurveBits) return {EVP_sha256()};
  return {EVP_sha256(), EVP_PKEY_bits(&key) > 384 ? EVP_sha512() : EVP_sha384()};
}

constexpr const char* kSupportedKeys = "use ECDSA with at least 256 bits, Ed25519, or RSA with at least 2048";

}  // namespace

PublicKey PublicKey::parse(std::string_view pem) {
  if (holds(pem, "PRIVATE KEY")) {
    throw Error(ErrorKind::invalid_input, "holds a private key",
                "keep that secret, and name the public one: `openssl pkey -in KEY -pubout` prints it");
  }
  KeyPointer key = read_key(pem, PEM_read_bio_PUBKEY);
  if (!key) throw Error(ErrorKind::invalid_input, "holds no public key", "give a PEM file with BEGIN PUBLIC KEY");
  if (pem.find("BEGIN PUBLIC KEY") != pem.rfind("BEGIN PUBLIC KEY"))
    throw Error(ErrorKind::invalid_input, "holds several keys", "give each a file of its own");
  if (!is_supported(*key))
    throw Error(ErrorKind::invalid_input, "holds a kind of key that stax refuses", kSupportedKeys);
  return PublicKey(std::move(key));
}

bool PublicKey::verifies(std::string_view bytes, std::string_view signature) const {
  const bool is_good = std::ranges::any_of(hashes_for(*key_), [&](const EVP_MD* hash) {
    const HashContext context(EVP_MD_CTX_new(), EVP_MD_CTX_free);
    return context && EVP_DigestVerifyInit(context.get(), nullptr, hash, nullptr, key_.get()) == 1 &&
           EVP_DigestVerify(context.get(), bytes_of(signature), signature.size(), bytes_of(bytes), bytes.size()) == 1;
  });
  ERR_clear_error();
  return is_good;
}

std::string PublicKey::hint() const {
  std::string der(static_cast<std::size_t>(std::max(i2d_PUBKEY(key_.get(), nullptr), 0)), '\0');
  unsigned char* end = room_in(der);
  std::string hash(SHA256_DIGEST_LENGTH, '\0');
  if (der.empty() || i2d_PUBKEY(key_.get(), &end) <= 0 || SHA256(bytes_of(der), der.size(), room_in(hash)) == nullptr)
    throw Error(ErrorKind::local_io, "OpenSSL cannot encode a public key");
  return encode_base64(hash);
}

SigningKey SigningKey::load(const std::string& setting, std::string_view what) {
  const auto refused = [&](std::string_view problem, std::string next_step) {
    return Error(ErrorKind::invalid_input, fmt::format("{} {}", what, problem), std::move(next_step));
  };
  std::error_code ignored;
  const bool is_pem = holds(setting, "-----BEGIN ");
  if (!is_pem && !fs::exists(setting, ignored))
    throw refused("names no file that exists", "give the name of a file with a private key in PEM");
  const std::string pem = is_pem ? setting : read_file(setting, kMaxKeyBytes).value_or("");
  if (holds(pem, "ENCRYPTED SIGSTORE") || holds(pem, "ENCRYPTED COSIGN"))
    throw refused("is a key in cosign's own format", "sign with `cosign sign`, or make a key with `openssl genpkey`");
  if (holds(pem, "ENCRYPTED")) throw refused("is an encrypted key", "`openssl pkey -in KEY` prints it decrypted");
  KeyPointer key = read_key(pem, PEM_read_bio_PrivateKey);
  if (!key) throw refused("holds no private key", "give a PEM file with BEGIN PRIVATE KEY");
  if (!is_supported(*key)) throw refused("is a kind of key that stax refuses", kSupportedKeys);
  return {std::move(key), is_pem ? fs::path() : fs::path(setting)};
}

std::string SigningKey::sign(std::string_view bytes) const {
  const HashContext context(EVP_MD_CTX_new(), EVP_MD_CTX_free);
  auto size = static_cast<std::size_t>(EVP_PKEY_size(key_.get()));
  std::string signature(size, '\0');
  if (!context || EVP_DigestSignInit(context.get(), nullptr, hashes_for(*key_).front(), nullptr, key_.get()) != 1 ||
      EVP_DigestSign(context.get(), room_in(signature), &size, bytes_of(bytes), bytes.size()) != 1)
    throw Error(ErrorKind::local_io, "OpenSSL cannot sign with this key");
  signature.resize(size);
  return signature;
}

}  // namespace stax

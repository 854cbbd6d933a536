#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "base/fs.h"

struct evp_pkey_st;

// ECDSA, Ed25519 and RSA keys in PEM, used as cosign uses them. Any thread may use one.
namespace stax {

class PublicKey {
 public:
  // The cause of its Error completes "the file …".
  [[nodiscard]] static PublicKey parse(std::string_view pem);

  [[nodiscard]] bool verifies(std::string_view bytes, std::string_view signature) const;
  // As a bundle names its key: the SHA-256 of its DER, in base64.
  [[nodiscard]] std::string hint() const;

 private:
  friend class SigningKey;
  explicit PublicKey(std::shared_ptr<evp_pkey_st> key) : key_(std::move(key)) {}

  std::shared_ptr<evp_pkey_st> key_;
};

class SigningKey {
 public:
  // `setting` is a file's name, or PEM itself. Errors call it `what` and never quote it.
  [[nodiscard]] static SigningKey load(const std::string& setting, std::string_view what);

  [[nodiscard]] std::string sign(std::string_view bytes) const;
  [[nodiscard]] PublicKey public_key() const { return PublicKey(key_); }
  // Empty if the key was given as text.
  [[nodiscard]] const fs::path& file() const noexcept { return file_; }

 private:
  SigningKey(std::shared_ptr<evp_pkey_st> key, fs::path file) : key_(std::move(key)), file_(std::move(file)) {}

  std::shared_ptr<evp_pkey_st> key_;
  fs::path file_;
};

}  // namespace stax

#include "oci/base64.h"

#include <openssl/evp.h>

namespace stax {
namespace {

// Empty if OpenSSL refuses the input.
std::string convert(int (*block)(unsigned char*, const unsigned char*, int), std::string_view input) {
  std::string output(((input.size() / 3) + 2) * 4, '\0');
  const int size = block(reinterpret_cast<unsigned char*>(output.data()),
                         reinterpret_cast<const unsigned char*>(input.data()), static_cast<int>(input.size()));
  output.resize(size < 0 ? 0 : static_cast<std::size_t>(size));
  return output;
}

}  // namespace

std::string encode_base64(std::string_view bytes) { return convert(EVP_EncodeBlock, bytes); }

std::optional<std::string> decode_base64(std::string_view text) {
  // OpenSSL decodes padding as zero bytes, and lets it stand anywhere.
  std::string bytes = convert(EVP_DecodeBlock, text);
  for (const std::string_view padding : {"=", "=="}) {
    if (text.ends_with(padding) && !bytes.empty()) bytes.pop_back();
  }
  if (encode_base64(bytes) != text) return std::nullopt;
  return bytes;
}

}  // namespace stax

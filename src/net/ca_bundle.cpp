#include "net/ca_bundle.h"

#include <fmt/core.h>
#include <openssl/err.h>
#include <openssl/pem.h>

#include <algorithm>
#include <memory>
#include <set>

#include "base/file.h"

namespace stax {
namespace {

// They are compared as text, since parsing them is the cost to avoid.
std::set<std::string> pem_blocks_in(const std::string& text) {
  std::set<std::string> blocks;
  for (std::size_t start = text.find("-----BEGIN "); start != std::string::npos;) {
    const std::size_t end = text.find("-----END ", start);
    blocks.insert(text.substr(start, end - start));
    start = text.find("-----BEGIN ", end);
  }
  return blocks;
}

// OpenSSL opens HASH.0, HASH.1 and so on, until one is missing. A file's name is right for one certificate only.
std::set<std::string> findable_in(const fs::path& folder) {
  constexpr std::size_t kHashDigits = 8;
  std::set<std::string> findable;
  for (const std::string& name : list_folder(folder)) {
    if (name.find_first_not_of("0123456789abcdef") != kHashDigits || name.substr(kHashDigits) != ".0") continue;
    for (int number = 0; const auto text = read_file(folder / fmt::format("{:.8}.{}", name, number)); ++number) {
      if (auto blocks = pem_blocks_in(*text); blocks.size() == 1) findable.merge(blocks);
    }
  }
  return findable;
}

// OpenSSL does not look in the folder for a subject that it has loaded.
bool hides_part_of(const fs::path& folder, const std::string& pem) {
  const std::unique_ptr<BIO, int (*)(BIO*)> source(BIO_new_mem_buf(pem.data(), static_cast<int>(pem.size())), BIO_free);
  bool hides = false;
  while (X509* const read = PEM_read_bio_X509_AUX(source.get(), nullptr, nullptr, nullptr)) {
    const std::unique_ptr<X509, void (*)(X509*)> certificate(read, X509_free);
    hides = hides || read_file(folder / fmt::format("{:08x}.0", X509_subject_name_hash(certificate.get())));
  }
  ERR_clear_error();  // the end of the text counts as one
  return hides;
}

}  // namespace

bool CaBundles::is_redundant(const std::string& bundle, const std::string& folder, const std::string& extra) {
  const std::scoped_lock lock(mutex_);
  const auto [answer, is_new] = answers_.try_emplace({bundle, folder, extra}, false);
  if (!is_new) return answer->second;
  try {
    const std::set<std::string> wanted = pem_blocks_in(read_file(bundle).value_or(""));
    answer->second =
        !wanted.empty() && std::ranges::includes(findable_in(folder), wanted) && !hides_part_of(folder, extra);
  } catch (const Error&) {
    // The bundle stays, and libcurl says what is wrong if it matters.
  }
  return answer->second;
}

}  // namespace stax

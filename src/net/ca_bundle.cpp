#include "net/ca_bundle.h"

#include <algorithm>
#include <set>
#include <string_view>

#include "base/file.h"

namespace stax {
namespace {

// Such as "5ed36f99.0". OpenSSL never looks at the folder's other files.
bool is_hashed_name(std::string_view name) {
  constexpr std::size_t kHashDigits = 8;
  return name.find_first_not_of("0123456789abcdef") == kHashDigits && name[kHashDigits] == '.' &&
         name.find_first_not_of("0123456789", kHashDigits + 1) == std::string_view::npos;
}

// They are compared as text, since parsing them is the cost to avoid.
std::set<std::string> pem_blocks_in(const fs::path& file) {
  const std::string text = read_file(file).value_or("");
  std::set<std::string> blocks;
  for (std::size_t start = text.find("-----BEGIN "); start != std::string::npos;) {
    const std::size_t end = text.find("-----END ", start);
    blocks.insert(text.substr(start, end - start));
    start = text.find("-----BEGIN ", end);
  }
  return blocks;
}

bool has_all_of(const fs::path& folder, const fs::path& bundle) {
  try {
    std::set<std::string> in_folder;
    for (const std::string& name : list_folder(folder)) {
      if (is_hashed_name(name)) in_folder.merge(pem_blocks_in(folder / name));
    }
    const std::set<std::string> in_bundle = pem_blocks_in(bundle);
    return !in_bundle.empty() && std::ranges::includes(in_folder, in_bundle);
  } catch (const Error&) {
    return false;  // libcurl says what is wrong, if it matters
  }
}

}  // namespace

bool CaBundles::is_redundant(const std::string& bundle, const std::string& folder) {
  if (bundle.empty() || folder.empty()) return false;
  const std::scoped_lock lock(mutex_);
  const auto [answer, is_new] = answers_.try_emplace({bundle, folder});
  if (is_new) answer->second = has_all_of(folder, bundle);
  return answer->second;
}

}  // namespace stax

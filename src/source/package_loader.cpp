#include "source/package_loader.h"

#include <fmt/core.h>

#include "format/manifest_reader.h"
#include "source/registry_package.h"

namespace stax {

std::pair<const PackageLoader::Answer&, bool> PackageLoader::answer_for(const Reference& reference) {
  const std::string key =
      reference.digest ? fmt::format("{}@{}", reference.repository.str(), reference.digest->str()) : reference.str();
  const auto [place, is_new] = fetched_.try_emplace(key);
  if (is_new) {
    place->second = std::async(std::launch::deferred,
                               [this, reference] { return read_registry_package(reference, registry_, store_); });
  }
  return {place->second, is_new};
}

const Package& PackageLoader::fetch(const Reference& reference) { return answer_for(reference).first.get(); }

void PackageLoader::expect(const Reference& reference) {
  const auto [answer, is_new] = answer_for(reference);
  // Reading from the store is quicker than starting a thread.
  if (is_new && !(reference.digest && store_.read_metadata(*reference.digest))) {
    pool_.post([pending = answer] { pending.wait(); });
  }
}

const Package& PackageLoader::local(const fs::path& folder) {
  if (!fs::is_directory(folder)) {
    throw Error(ErrorKind::invalid_input, fmt::format("there is no folder {}", folder.lexically_normal().string()),
                "write the path relative to the manifest that declares it");
  }
  const fs::path real = fs::canonical(folder);
  if (const auto known = local_.find(real); known != local_.end()) return known->second;
  return local_.emplace(real, read_local_package(real)).first->second;
}

Package read_local_package(const fs::path& folder) {
  const auto file = manifest_in(folder);
  return {.folder = folder, .variants = {{.manifest = file ? read_manifest(*file) : Manifest{}}}};
}

}  // namespace stax

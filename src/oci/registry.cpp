#include "oci/registry.h"

#include <fmt/core.h>
#include <stax/error.h>

#include <algorithm>
#include <chrono>
#include <thread>

namespace stax {

std::optional<RawManifest> Registry::find_tagged(const Repository& repository, const Tag& tag) try {
  return manifest({.repository = repository, .selector = tag.str()});
} catch (const Error& error) {
  if (error.kind() != ErrorKind::absent) throw;
  return std::nullopt;
}

bool Registry::has_blob(const Repository& repository, const Descriptor& blob) try {
  return this->blob(repository, blob) != nullptr;
} catch (const Error& error) {
  if (error.kind() != ErrorKind::absent) throw;
  return false;
}

// A registry cannot compare and swap. Whoever read the tag before our write will overwrite it within about the time
// that we took ourselves, so we look again after several times that.
void Registry::update_tag(const Repository& repository, const Tag& tag, const TagUpdate& update) {
  using Clock = std::chrono::steady_clock;
  constexpr int kMaxWrites = 20;
  constexpr int kMargin = 4;
  constexpr Clock::duration kShortestWait = std::chrono::milliseconds(500);
  constexpr Clock::duration kLongestWait = std::chrono::seconds(10);
  for (int writes = 0; writes < kMaxWrites; ++writes) {
    const Clock::time_point start = Clock::now();
    const auto wanted = update(find_tagged(repository, tag));
    if (!wanted) return;
    put_manifest(repository, tag, *wanted);
    std::this_thread::sleep_for(std::clamp(kMargin * (Clock::now() - start), kShortestWait, kLongestWait));
  }
  throw Error(ErrorKind::unavailable,
              fmt::format("{}:{} keeps losing what is added to it", repository.str(), tag.str()),
              "try again once nothing else is pushing to it");
}

}  // namespace stax

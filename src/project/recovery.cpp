#include "project/recovery.h"

#include <fmt/core.h>

#include "base/os.h"
#include "base/temporary.h"
#include "cache/cache.h"

namespace stax {

void recover_store(const Store& store, const Inputs& machine, Reporter& reporter) {
  if (const auto boot = boot_id_file()) {
    machine.note_content(*boot);
  } else {
    machine.note_volatile("no file tells of a restart");
  }
  remove_abandoned_temporaries(store.staging_folder());
  store.unsynced().verify([&](const std::set<fs::path>& entries) {
    reporter.status("checking what was cached before the machine last started");
    for (const Damage& damage : evict_damaged(store, entries)) {
      reporter.status(fmt::format("dropped {} from the cache: {}", damage.what, damage.problem));
    }
  });
}

void recover_project(const fs::path& folder) {
  remove_abandoned_temporaries(folder);
  remove_abandoned_temporaries(folder / ".stax");
}

FileLock lock_project(const fs::path& folder) {
  FileLock lock(folder);
  recover_project(folder);
  return lock;
}

}  // namespace stax

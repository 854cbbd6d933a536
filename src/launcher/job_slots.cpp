#include "launcher/job_slots.h"

#include <thread>

namespace stax {
namespace {

constexpr std::chrono::milliseconds kPause{2};

}  // namespace

void create_job_slots(const fs::path& folder, std::size_t count) {
  create_folders(folder);
  for (std::size_t i = 0; i < count; ++i)
    static_cast<void>(FileHandle::open(folder / std::to_string(i), OpenMode::update));
}

// No call waits for one lock of several. So the first in the queue polls, and the others sleep.
FileHandle take_job_slot(const fs::path& folder, std::size_t count) {
  const FileLock first_in_queue(folder);
  for (;; std::this_thread::sleep_for(kPause)) {
    for (std::size_t i = 0; i < count; ++i) {
      const fs::path file = folder / std::to_string(i);
      FileHandle slot = FileHandle::open(file, OpenMode::read);
      if (slot.try_lock(file)) return slot;
    }
  }
}

}  // namespace stax

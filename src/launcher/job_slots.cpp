#include "launcher/job_slots.h"

#include <fcntl.h>
#include <sys/file.h>

#include <thread>

namespace stax {
namespace {

constexpr std::chrono::milliseconds kPause{2};

}  // namespace

void create_job_slots(const fs::path& folder, std::size_t count) {
  create_folders(folder);
  for (std::size_t i = 0; i < count; ++i)
    static_cast<void>(FileHandle::open(folder / std::to_string(i), O_WRONLY | O_CREAT));
}

// No call waits for one lock of several. So the first in the queue polls, and the others sleep.
FileHandle take_job_slot(const fs::path& folder, std::size_t count) {
  const FileLock first_in_queue(folder);
  for (;; std::this_thread::sleep_for(kPause)) {
    for (std::size_t i = 0; i < count; ++i) {
      const fs::path file = folder / std::to_string(i);
      FileHandle slot = FileHandle::open(file, O_RDONLY);
      if (::flock(slot.get(), LOCK_EX | LOCK_NB) == 0) return slot;
      if (errno != EWOULDBLOCK && errno != EINTR) throw io_error("lock", file);
    }
  }
}

}  // namespace stax

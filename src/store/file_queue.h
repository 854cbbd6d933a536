#pragma once

#include <condition_variable>
#include <cstddef>
#include <exception>
#include <memory>
#include <mutex>
#include <string>

#include "base/file.h"
#include "base/stream.h"
#include "base/worker_pool.h"
#include "store/folder_cursor.h"

namespace stax {

// Creates small files on other cores while their archive is being read, since creating them is most of the work.
// They go in batches of one folder each: threads that write to the same folder wait for each other.
class FileQueue {
 public:
  static constexpr std::size_t kMaxFileBytes = std::size_t{128} << 10U;

  // `root` is for error messages.
  explicit FileQueue(fs::path root);

  // The name must be free, and nothing may use it before the next wait().
  void add(const FolderCursor& folder, const std::string& name, ByteStream& content, bool executable);
  // Returns once every file is written, or throws why one was not.
  void wait();

 private:
  struct Batch;

  void dispatch();
  void write_in_background(const Batch& batch) noexcept;

  fs::path root_;
  std::shared_ptr<Batch> open_batch_;

  std::mutex mutex_;
  std::condition_variable emptied_;
  std::size_t backlog_ = 0;
  std::exception_ptr failure_;

  WorkerPool writers_;  // last, so that its threads end before what they use
};

}  // namespace stax

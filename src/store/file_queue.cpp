#include "store/file_queue.h"

#include <algorithm>
#include <thread>
#include <utility>
#include <vector>

namespace stax {
namespace {

// Together these bound a queue's memory and its open folders.
constexpr std::size_t kBatchBytes = std::size_t{128} << 10U;
constexpr std::size_t kBatchFiles = 64;
constexpr std::size_t kMaxBacklog = 8;

// The thread that reads the archive writes files too.
std::size_t writer_count() { return std::clamp(std::thread::hardware_concurrency(), 2U, 4U) - 1; }

}  // namespace

struct FileQueue::Batch {
  struct File {
    std::string name;
    std::size_t size = 0;
    bool executable = false;
  };

  OpenFolder folder;
  std::string folder_path;
  std::vector<File> files;
  std::string contents;  // of all the files, in order

  void write(const fs::path& root) const {
    std::string_view rest = contents;
    for (const File& file : files) {
      const FileHandle handle = folder.create_file(file.name, file.executable);
      if (!handle) throw io_error("create", root / folder_path);
      handle.write_all(rest.substr(0, file.size), root);
      rest.remove_prefix(file.size);
    }
  }
};

FileQueue::FileQueue(fs::path root) : root_(std::move(root)), writers_(writer_count()) {}

void FileQueue::add(const FolderCursor& folder, const std::string& name, ByteStream& content, bool executable) {
  if (open_batch_ && open_batch_->folder_path != folder.path()) dispatch();
  if (!open_batch_) {
    open_batch_ = std::make_shared<Batch>(Batch{.folder = folder.folder(), .folder_path = folder.path()});
    open_batch_->contents.reserve(kBatchBytes);
  }
  Batch& batch = *open_batch_;
  const std::size_t start = batch.contents.size();
  for (std::string_view piece = content.next(); !piece.empty(); piece = content.next()) batch.contents += piece;
  batch.files.push_back({.name = name, .size = batch.contents.size() - start, .executable = executable});
  if (batch.contents.size() >= kBatchBytes || batch.files.size() >= kBatchFiles) dispatch();
}

void FileQueue::wait() {
  if (const auto batch = std::exchange(open_batch_, nullptr)) batch->write(root_);
  std::unique_lock lock(mutex_);
  emptied_.wait(lock, [this] { return backlog_ == 0; });
  if (failure_) std::rethrow_exception(failure_);
}

// When the writers are behind, the caller writes the batch instead of waiting for them.
void FileQueue::dispatch() {
  std::shared_ptr<const Batch> batch = std::exchange(open_batch_, nullptr);
  std::unique_lock lock(mutex_);
  if (failure_) std::rethrow_exception(failure_);
  const bool has_room = backlog_ < kMaxBacklog;
  if (has_room) ++backlog_;
  lock.unlock();
  if (has_room) {
    writers_.post([this, batch = std::move(batch)] { write_in_background(*batch); });
  } else {
    batch->write(root_);
  }
}

void FileQueue::write_in_background(const Batch& batch) noexcept {
  std::exception_ptr failure;
  try {
    batch.write(root_);
  } catch (...) {
    failure = std::current_exception();
  }
  const std::scoped_lock lock(mutex_);
  if (!failure_) failure_ = std::move(failure);
  if (--backlog_ == 0) emptied_.notify_one();
}

}  // namespace stax

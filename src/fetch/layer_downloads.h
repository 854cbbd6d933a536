#pragma once

#include <condition_variable>
#include <cstdint>
#include <future>
#include <map>
#include <memory>
#include <mutex>

#include "base/worker_pool.h"
#include "oci/registry.h"
#include "store/store.h"

namespace stax {

// The layers that a build has to fetch. Each is requested once, and before its turn to be unpacked, so that all the
// waits for a first byte overlap. One that nobody reads yet stops when its buffer is full.
class LayerDownloads {
 public:
  // `at_once` bounds the downloads that have been requested ahead and are not over.
  LayerDownloads(Registry& registry, const Store& store, std::size_t at_once)
      : registry_(registry), store_(store), pool_(at_once) {}
  LayerDownloads(const LayerDownloads&) = delete;
  LayerDownloads& operator=(const LayerDownloads&) = delete;
  ~LayerDownloads();

  // Queues the layers that the store lacks. They are requested in the order of these calls.
  void expect(const Repository& repository, const Content& content);

  // For Store::add, on any thread. A layer's second reader waits for the first, and reads what that one stored.
  [[nodiscard]] std::unique_ptr<ByteStream> open(const Repository& repository, const Descriptor& layer);

 private:
  struct Download {
    std::packaged_task<std::unique_ptr<ByteStream>()> request;  // stays, so that its exception outlives the threads
    bool is_claimed = false;                                    // whoever sets it runs the request
    std::future<std::unique_ptr<ByteStream>> body;              // whoever takes it is the first reader
    bool is_over = false;
    std::condition_variable ended;
  };
  class FirstReading;

  void send_request(Download& download);
  void await_end(Download& download);
  void end(Download& download);

  Registry& registry_;
  const Store& store_;
  std::mutex mutex_;
  std::map<Digest, Download> downloads_;
  WorkerPool pool_;
};

}  // namespace stax

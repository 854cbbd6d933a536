#include "fetch/layer_downloads.h"

#include <utility>

#include "store/unpacker.h"

namespace stax {

// Ends its download when it is dropped, by which time the store has the blob if it is sound.
class LayerDownloads::FirstReading final : public ByteStream {
 public:
  FirstReading(LayerDownloads& all, Download& download) : all_(all), download_(download) {}
  FirstReading(const FirstReading&) = delete;
  FirstReading& operator=(const FirstReading&) = delete;
  ~FirstReading() override { all_.end(download_); }

  void read_from(std::unique_ptr<ByteStream> body) { body_ = std::move(body); }
  std::string_view next() override { return body_->next(); }

 private:
  LayerDownloads& all_;
  Download& download_;
  std::unique_ptr<ByteStream> body_;
};

LayerDownloads::~LayerDownloads() {
  const std::scoped_lock lock(mutex_);
  for (auto& [digest, download] : downloads_) {
    download.is_claimed = true;
    download.is_over = true;
    download.ended.notify_all();
  }
}

void LayerDownloads::expect(const Repository& repository, const Content& content) {
  for (const Descriptor& layer : content.layers) {
    if (layer.data || !holds_files(layer) || store_.find_blob(layer.digest)) continue;
    const std::scoped_lock lock(mutex_);
    const auto [place, is_new] = downloads_.try_emplace(layer.digest);
    if (!is_new) continue;
    Download& download = place->second;
    download.request = std::packaged_task([this, repository, layer] { return registry_.blob(repository, layer); });
    download.body = download.request.get_future();
    // It keeps its thread to the end, which makes the pool's limit that of the downloads.
    pool_.post([this, &download] {
      send_request(download);
      await_end(download);
    });
  }
}

std::unique_ptr<ByteStream> LayerDownloads::open(const Repository& repository, const Descriptor& layer) {
  std::unique_lock lock(mutex_);
  const auto found = downloads_.find(layer.digest);
  Download* const download = found != downloads_.end() ? &found->second : nullptr;
  auto body = download != nullptr ? std::move(download->body) : decltype(Download::body)();
  lock.unlock();

  if (body.valid()) {
    auto reading = std::make_unique<FirstReading>(*this, *download);
    send_request(*download);
    reading->read_from(body.get());
    return reading;
  }
  if (download != nullptr) {
    await_end(*download);
    if (const auto stored = store_.find_blob(layer.digest)) return std::make_unique<FileStream>(*stored);
  }
  return registry_.blob(repository, layer);
}

void LayerDownloads::send_request(Download& download) {
  std::unique_lock lock(mutex_);
  if (std::exchange(download.is_claimed, true)) return;
  lock.unlock();
  download.request();
}

void LayerDownloads::await_end(Download& download) {
  std::unique_lock lock(mutex_);
  download.ended.wait(lock, [&] { return download.is_over; });
}

void LayerDownloads::end(Download& download) {
  const std::scoped_lock lock(mutex_);
  download.is_over = true;
  download.ended.notify_all();
}

}  // namespace stax

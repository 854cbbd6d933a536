#include "store/inflate.h"

#include <zstd.h>

#include <cstdint>
#include <new>
#include <vector>

#include "store/archive_handle.h"
#include "store/decoder.h"
#include "store/peeked_stream.h"
#include "store/unusable.h"

namespace stax {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t kMagicBytes = 10;
constexpr std::size_t kStepBytes = std::size_t{256} << 10U;
constexpr std::uint64_t kMaxBytesWithoutYield = std::uint64_t{4} << 20U;  // bzip2 works in blocks of 900 kB

class ZstdDecoder final : public Decoder {
 public:
  ZstdDecoder() {
    if (!context_) throw std::bad_alloc();
  }

  Step decode(std::string_view input, std::span<char> output) override {
    ZSTD_inBuffer from{.src = input.data(), .size = input.size(), .pos = 0};
    ZSTD_outBuffer to{.dst = output.data(), .size = output.size(), .pos = 0};
    const std::size_t status = ZSTD_decompressStream(context_.get(), &to, &from);
    if (ZSTD_isError(status) != 0) {
      throw unusable_content(std::string("cannot read the zstd data: ") + ZSTD_getErrorName(status));
    }
    return {.consumed = from.pos, .produced = to.pos, .complete = status == 0};
  }

 private:
  std::unique_ptr<ZSTD_DCtx, std::size_t (*)(ZSTD_DCtx*)> context_{ZSTD_createDCtx(), ZSTD_freeDCtx};
};

class DecodedStream final : public ByteStream {
 public:
  DecodedStream(ByteStream& source, std::unique_ptr<Decoder> decoder) : source_(source), decoder_(std::move(decoder)) {}

  std::string_view next() override {
    do {
      const bool may_hold_output = last_.produced > 0 && !last_.complete;
      if (input_.empty() && !may_hold_output) {
        input_ = source_.next();
        if (input_.empty() && last_.complete) return {};
        if (input_.empty()) throw unusable_content("the compressed data ends too early");
      }
      last_ = decoder_->decode(input_.substr(0, kStepBytes), output_);
      input_.remove_prefix(last_.consumed);
    } while (last_.produced == 0);
    return {output_.data(), last_.produced};
  }

 private:
  ByteStream& source_;
  std::unique_ptr<Decoder> decoder_;
  std::vector<char> output_ = std::vector<char>(kStepBytes);
  std::string_view input_;
  Decoder::Step last_;
};

// For the rarer formats, which are not worth a library of their own.
class FilteredStream final : public ByteStream {
 public:
  FilteredStream(ByteStream& source, int filter) {
    const Libarchive& lib = archive_.lib();
    archive_.require(lib.read_append_filter(archive_.get(), filter) >= ARCHIVE_WARN);
    lib.read_support_format_raw(archive_.get());
    archive_.open(source);
    archive_entry* header = nullptr;
    has_ended_ = ends(lib.read_next_header(archive_.get(), &header));
  }

  std::string_view next() override {
    const void* data = nullptr;
    std::size_t count = 0;
    la_int64_t offset = 0;
    has_ended_ = has_ended_ || ends(archive_.lib().read_data_block(archive_.get(), &data, &count, &offset));
    return has_ended_ ? std::string_view() : std::string_view(static_cast<const char*>(data), count);
  }

 private:
  [[nodiscard]] bool ends(int status) const {
    archive_.require(status == ARCHIVE_OK || status == ARCHIVE_EOF);
    return status == ARCHIVE_EOF;
  }

  ArchiveHandle archive_;
  bool has_ended_ = false;
};

bool starts_zstd(std::string_view head) {
  const bool is_skippable = !head.empty() && (head[0] & 0xf0) == 0x50 && head.substr(1).starts_with("\x2a\x4d\x18");
  return is_skippable || head.starts_with("\x28\xb5\x2f\xfd");
}

// "BZh" alone may begin the first name in a tar. A block or the end of the stream has to follow.
bool starts_bzip2(std::string_view head) {
  return head.size() >= kMagicBytes && head.starts_with("BZh") &&
         (head.substr(4).starts_with("1AY&SY") || head.substr(4).starts_with("\x17\x72\x45\x38\x50\x90"));
}

std::unique_ptr<ByteStream> decoded(PeekedStream& source) {
  const std::string_view head = source.head();
  if (head.starts_with("\x1f\x8b\x08")) return std::make_unique<DecodedStream>(source, make_gzip_decoder());
  if (starts_zstd(head)) return std::make_unique<DecodedStream>(source, std::make_unique<ZstdDecoder>());
  if (head.starts_with("\xfd\x37zXZ\0"sv)) return std::make_unique<FilteredStream>(source, ARCHIVE_FILTER_XZ);
  if (starts_bzip2(head)) return std::make_unique<FilteredStream>(source, ARCHIVE_FILTER_BZIP2);
  return nullptr;
}

class OnceInflated final : public ByteStream {
 public:
  explicit OnceInflated(ByteStream& source) : source_(source, kMagicBytes), decoded_(decoded(source_)) {}

  std::string_view next() override { return decoded_ ? decoded_->next() : source_.next(); }

 private:
  PeekedStream source_;
  std::unique_ptr<ByteStream> decoded_;
};

// Keeps one decoder from feeding another for ever with padding, which yields nothing that a limit would count.
class RationedFeed final : public ByteStream {
 public:
  explicit RationedFeed(ByteStream& source) : inflated_(source) {}

  void reward(std::uint64_t yielded) { allowed_ += 2 * yielded; }

  std::string_view next() override {
    if (delivered_ > allowed_) throw unusable_content("the archive is compressed twice, and holds mostly padding");
    const std::string_view piece = inflated_.next();
    delivered_ += piece.size();
    return piece;
  }

 private:
  OnceInflated inflated_;
  std::uint64_t delivered_ = 0;
  std::uint64_t allowed_ = kMaxBytesWithoutYield;
};

class TwiceInflated final : public ByteStream {
 public:
  explicit TwiceInflated(ByteStream& source) : outer_(source), inner_(outer_) {}

  std::string_view next() override {
    const std::string_view piece = inner_.next();
    outer_.reward(piece.size());
    return piece;
  }

 private:
  RationedFeed outer_;
  OnceInflated inner_;
};

}  // namespace

std::unique_ptr<ByteStream> inflated(ByteStream& source) { return std::make_unique<TwiceInflated>(source); }

}  // namespace stax

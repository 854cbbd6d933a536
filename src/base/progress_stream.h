#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <utility>

#include "base/reporter.h"
#include "base/stream.h"

namespace stax {

// Tells a reporter how far a download has come, and that it is over however it ends.
class ProgressStream final : public ByteStream {
 public:
  ProgressStream(std::unique_ptr<ByteStream> source, std::string name, std::uint64_t total, Reporter& reporter)
      : source_(std::move(source)), name_(std::move(name)), total_(total), reporter_(reporter) {
    reporter_.progress(name_, 0, total_);
  }
  ProgressStream(const ProgressStream&) = delete;
  ProgressStream& operator=(const ProgressStream&) = delete;
  ~ProgressStream() override { reporter_.progress(name_, total_, total_); }

  std::string_view next() override {
    const std::string_view piece = source_->next();
    done_ += piece.size();
    if (!piece.empty() && done_ < total_) reporter_.progress(name_, done_, total_);
    return piece;
  }

 private:
  std::unique_ptr<ByteStream> source_;
  std::string name_;
  std::uint64_t total_;
  std::uint64_t done_ = 0;
  Reporter& reporter_;
};

}  // namespace stax

#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace stax {

// Some of the numbers below `size`. Two sets that are combined have the same size.
class ValueSet {
 public:
  explicit ValueSet(std::size_t size) : size_(size), words_((size + kBits - 1) / kBits) {}

  [[nodiscard]] static ValueSet only(std::size_t size, std::size_t value) {
    ValueSet set(size);
    set.insert(value);
    return set;
  }

  void insert(std::size_t value) { words_[value / kBits] |= std::uint64_t{1} << (value % kBits); }

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool contains(std::size_t value) const {
    return ((words_[value / kBits] >> (value % kBits)) & 1U) != 0;
  }
  [[nodiscard]] bool is_full() const { return count() == size_; }

  [[nodiscard]] std::size_t count() const {
    std::size_t count = 0;
    for (const std::uint64_t word : words_) count += static_cast<std::size_t>(std::popcount(word));
    return count;
  }

  // The lowest, or size() if it is empty.
  [[nodiscard]] std::size_t first() const {
    for (std::size_t i = 0; i < words_.size(); ++i) {
      if (words_[i] != 0) return (i * kBits) + static_cast<std::size_t>(std::countr_zero(words_[i]));
    }
    return size_;
  }

  [[nodiscard]] bool is_within(const ValueSet& other) const {
    return std::ranges::equal(words_, other.words_, [](auto ours, auto theirs) { return (ours & ~theirs) == 0; });
  }

  [[nodiscard]] bool is_apart_from(const ValueSet& other) const {
    return std::ranges::equal(words_, other.words_, [](auto ours, auto theirs) { return (ours & theirs) == 0; });
  }

  friend auto operator<=>(const ValueSet&, const ValueSet&) = default;

  friend ValueSet operator&(ValueSet left, const ValueSet& right) {
    for (std::size_t i = 0; i < left.words_.size(); ++i) left.words_[i] &= right.words_[i];
    return left;
  }

  friend ValueSet operator|(ValueSet left, const ValueSet& right) {
    for (std::size_t i = 0; i < left.words_.size(); ++i) left.words_[i] |= right.words_[i];
    return left;
  }

  friend ValueSet operator~(ValueSet set) {
    for (std::uint64_t& word : set.words_) word = ~word;
    if (set.size_ % kBits != 0) set.words_.back() &= (std::uint64_t{1} << (set.size_ % kBits)) - 1;
    return set;
  }

 private:
  static constexpr std::size_t kBits = 64;

  std::size_t size_;
  std::vector<std::uint64_t> words_;
};

}  // namespace stax

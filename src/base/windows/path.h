#pragma once

#include <compare>
#include <cstddef>
#include <iosfwd>
#include <iterator>
#include <string>
#include <string_view>

// The names are those of std::filesystem, for which this stands in.
// NOLINTBEGIN(readability-identifier-naming)
namespace stax::fs {

// A path that behaves as std::filesystem::path does on POSIX, and knows two more roots: "C:/" and "//server/share/".
// It takes backslashes for slashes, drops the prefix \\?\, and has drives in upper case. As for CMake, "/x" is
// absolute.
class path {
 public:
  class iterator;
  using const_iterator = iterator;

  path() = default;
  path(std::string text);
  path(std::string_view text) : path(std::string(text)) {}
  path(const char* text) : path(std::string(text)) {}

  [[nodiscard]] const std::string& native() const noexcept { return text_; }
  [[nodiscard]] const char* c_str() const noexcept { return text_.c_str(); }
  [[nodiscard]] std::string string() const { return text_; }
  [[nodiscard]] std::string generic_string() const { return text_; }
  operator std::string() const { return text_; }

  path& operator/=(const path& other);
  path& operator+=(std::string_view text) { return *this = text_ + std::string(text); }
  path& replace_filename(const path& name);
  path& replace_extension(const path& extension = {});
  void clear() noexcept { text_.clear(); }

  [[nodiscard]] path root_path() const { return text_.substr(0, root_size()); }
  [[nodiscard]] path relative_path() const;
  [[nodiscard]] path parent_path() const;
  [[nodiscard]] path filename() const { return name(); }
  [[nodiscard]] path stem() const { return name().substr(0, extension_start()); }
  [[nodiscard]] path extension() const { return name().substr(extension_start()); }

  [[nodiscard]] bool empty() const noexcept { return text_.empty(); }
  [[nodiscard]] bool has_root_path() const noexcept { return root_size() > 0; }
  [[nodiscard]] bool has_relative_path() const noexcept { return names_start() < text_.size(); }
  [[nodiscard]] bool has_parent_path() const { return !parent_path().empty(); }
  [[nodiscard]] bool has_filename() const noexcept { return !name().empty(); }
  [[nodiscard]] bool has_extension() const noexcept { return extension_start() < name().size(); }
  [[nodiscard]] bool is_absolute() const noexcept { return has_root_path(); }
  [[nodiscard]] bool is_relative() const noexcept { return !has_root_path(); }

  [[nodiscard]] path lexically_normal() const;
  [[nodiscard]] path lexically_relative(const path& base) const;
  [[nodiscard]] path lexically_proximate(const path& base) const;

  // The root, each name, and an empty one after a final slash.
  [[nodiscard]] iterator begin() const;
  [[nodiscard]] iterator end() const;

  friend path operator/(path left, const path& right) { return left /= right; }
  friend bool operator==(const path& left, const path& right) noexcept { return left.compare(right) == 0; }
  friend std::strong_ordering operator<=>(const path& left, const path& right) noexcept { return left.compare(right); }
  friend std::ostream& operator<<(std::ostream& stream, const path& path);
  // nlohmann::json reads a standard path by itself.
  template <typename Json>
  friend void from_json(const Json& json, path& path) {
    path = json.template get<std::string>();
  }

 private:
  static constexpr std::size_t kEnd = std::string::npos;

  [[nodiscard]] std::size_t root_size() const noexcept;
  [[nodiscard]] std::size_t names_start() const noexcept;
  [[nodiscard]] std::string_view name() const noexcept;
  [[nodiscard]] std::size_t extension_start() const noexcept;
  [[nodiscard]] std::string_view element_at(std::size_t offset) const noexcept;
  [[nodiscard]] std::size_t element_after(std::size_t offset) const noexcept;
  [[nodiscard]] std::strong_ordering compare(const path& other) const noexcept;

  std::string text_;
};

class path::iterator {
 public:
  using iterator_category = std::forward_iterator_tag;
  using value_type = path;
  using difference_type = std::ptrdiff_t;
  using pointer = const path*;
  using reference = const path&;

  iterator() = default;
  iterator(const path& whole, std::size_t offset);

  const path& operator*() const noexcept { return element_; }
  const path* operator->() const noexcept { return &element_; }
  iterator& operator++() { return *this = {*whole_, whole_->element_after(offset_)}; }
  iterator operator++(int) {
    iterator before = *this;
    ++*this;
    return before;
  }
  bool operator==(const iterator& other) const noexcept { return offset_ == other.offset_; }

 private:
  const path* whole_ = nullptr;
  std::size_t offset_ = kEnd;
  path element_;
};

}  // namespace stax::fs
// NOLINTEND(readability-identifier-naming)

#include "base/windows/path.h"

#include <algorithm>
#include <ostream>
#include <utility>
#include <vector>

#include "base/text.h"

namespace stax::fs {
namespace {

// "C:x" is taken for a name, so that no name can lead to another drive.
bool starts_with_drive(std::string_view text) {
  return text.size() >= 2 && (is_upper(text[0]) || is_lower(text[0])) && text[1] == ':' &&
         (text.size() == 2 || text[2] == '/');
}

}  // namespace

path::path(std::string text) : text_(std::move(text)) {
  std::ranges::replace(text_, '\\', '/');
  if (text_.starts_with("//?/UNC/")) text_.erase(2, 6);
  if (text_.starts_with("//?/") && starts_with_drive(std::string_view(text_).substr(4))) text_.erase(0, 4);
  if (starts_with_drive(text_)) text_.replace(0, 1, to_upper(text_.substr(0, 1)));
}

std::size_t path::root_size() const noexcept {
  if (starts_with_drive(text_)) return std::min<std::size_t>(3, text_.size());
  if (!text_.starts_with('/')) return 0;
  const bool names_server = text_.size() > 2 && text_[1] == '/' && text_[2] != '/';
  const std::size_t share = names_server ? text_.find('/', 2) : kEnd;
  return share == kEnd ? 1 : std::min(text_.find('/', share + 1), text_.size() - 1) + 1;
}

std::size_t path::names_start() const noexcept {
  return std::min(text_.find_first_not_of('/', root_size()), text_.size());
}

std::string_view path::name() const noexcept {
  return std::string_view(text_).substr(std::max(text_.rfind('/') + 1, root_size()));
}

std::size_t path::extension_start() const noexcept {
  const std::size_t dot = name().rfind('.');
  return dot == kEnd || dot == 0 || name() == ".." ? name().size() : dot;
}

std::string_view path::element_at(std::size_t offset) const noexcept {
  const std::size_t end = offset == 0 && has_root_path() ? root_size() : text_.find('/', offset);
  return std::string_view(text_).substr(offset, end - offset);
}

std::size_t path::element_after(std::size_t offset) const noexcept {
  if (offset == 0 && has_root_path()) return has_relative_path() ? names_start() : kEnd;
  const std::size_t slash = text_.find('/', offset);
  return slash == kEnd ? kEnd : std::min(text_.find_first_not_of('/', slash), text_.size());
}

std::strong_ordering path::compare(const path& other) const noexcept {
  if (has_root_path() != other.has_root_path()) return has_root_path() <=> other.has_root_path();
  std::size_t left = empty() ? kEnd : 0;
  std::size_t right = other.empty() ? kEnd : 0;
  for (; left != kEnd && right != kEnd; left = element_after(left), right = other.element_after(right)) {
    if (const auto order = element_at(left) <=> other.element_at(right); order != 0) return order;
  }
  return (left != kEnd) <=> (right != kEnd);
}

path& path::operator/=(const path& other) {
  if (other.has_root_path() || empty()) return *this = other;
  text_ += text_.ends_with('/') ? other.text_ : '/' + other.text_;
  return *this;
}

path& path::replace_filename(const path& name) {
  text_.resize(text_.size() - this->name().size());
  return *this /= name;
}

path& path::replace_extension(const path& extension) {
  text_.resize(text_.size() - (name().size() - extension_start()));
  text_.append(extension.empty() || extension.text_.starts_with('.') ? "" : ".").append(extension.text_);
  return *this;
}

path path::relative_path() const { return text_.substr(names_start()); }

path path::parent_path() const {
  if (!has_relative_path()) return *this;
  const std::string_view folder = std::string_view(text_).substr(0, text_.size() - name().size());
  return folder.substr(0, std::max(folder.find_last_not_of('/') + 1, root_size()));
}

path path::lexically_normal() const {
  if (empty()) return {};
  std::vector<std::string> names;
  bool is_folder = false;
  for (const std::string_view name : split(std::string_view(text_).substr(names_start()), '/')) {
    const bool undoes = name == ".." && !names.empty() && names.back() != "..";
    is_folder = undoes || name.empty() || name == ".";
    if (undoes) names.pop_back();
    if (!is_folder && !(name == ".." && has_root_path())) names.emplace_back(name);
  }
  if (is_folder && !names.empty() && names.back() != "..") names.emplace_back();
  if (!has_root_path()) return names.empty() ? "." : join(names, "/");
  return (root_path() / "").text_ + join(names, "/");
}

path path::lexically_relative(const path& base) const {
  if (root_path() != base.root_path()) return {};
  auto [own, other] = std::mismatch(begin(), end(), base.begin(), base.end());
  int levels = 0;
  for (; other != base.end(); ++other) {
    if (!other->empty() && *other != ".") levels += *other == ".." ? -1 : 1;
  }
  if (levels < 0) return {};
  if (levels == 0 && (own == end() || own->empty())) return ".";
  path way;
  for (; levels > 0; --levels) way /= "..";
  for (; own != end(); ++own) way /= *own;
  return way;
}

path path::lexically_proximate(const path& base) const {
  const path way = lexically_relative(base);
  return way.empty() ? *this : way;
}

path::iterator path::begin() const { return {*this, empty() ? kEnd : 0}; }

path::iterator path::end() const { return {*this, kEnd}; }

path::iterator::iterator(const path& whole, std::size_t offset)
    : whole_(&whole), offset_(offset), element_(offset == kEnd ? "" : whole.element_at(offset)) {}

std::ostream& operator<<(std::ostream& stream, const path& path) { return stream << '"' << path.text_ << '"'; }

}  // namespace stax::fs

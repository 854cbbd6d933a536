#pragma once

#include <stax/digest.h>

#include <compare>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

namespace stax {

// A host and a path on it, such as "ghcr.io/acme/fmt". Always well formed, and spelled one way.
class Repository {
 public:
  // `registry` goes in front of a name without a host. With neither, the host is Docker Hub.
  [[nodiscard]] static Repository parse(std::string_view text, std::string_view registry = {});

  [[nodiscard]] const std::string& str() const noexcept { return text_; }
  [[nodiscard]] std::string host() const;  // with its port, if it has one
  [[nodiscard]] std::string path() const;
  [[nodiscard]] std::string last_segment() const;

  friend auto operator<=>(const Repository&, const Repository&) = default;

 private:
  explicit Repository(std::string text) : text_(std::move(text)) {}

  std::string text_;
};

// A valid OCI tag.
class Tag {
 public:
  [[nodiscard]] static bool is_valid(std::string_view text) noexcept;
  [[nodiscard]] static Tag parse(std::string_view text);

  [[nodiscard]] const std::string& str() const noexcept { return text_; }

  friend auto operator<=>(const Tag&, const Tag&) = default;

 private:
  explicit Tag(std::string text) : text_(std::move(text)) {}

  std::string text_;
};

// "repository[:selector][@digest]".
struct Reference {
  Repository repository;
  std::string selector;  // a tag, a version range, or empty
  std::optional<Digest> digest;

  [[nodiscard]] static Reference parse(std::string_view text, std::string_view registry = {});

  [[nodiscard]] bool has_range() const;
  // The tag that it names; "latest" when it has neither a selector nor a digest.
  [[nodiscard]] std::optional<Tag> tag() const;
  [[nodiscard]] std::string str() const;

  friend bool operator==(const Reference&, const Reference&) = default;
};

}  // namespace stax

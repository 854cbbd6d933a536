#include <fmt/core.h>
#include <stax/error.h>
#include <stax/reference.h>

#include <algorithm>

#include "base/text.h"
#include "model/host.h"

namespace stax {
namespace {

constexpr std::size_t kMaxPathLength = 255;
constexpr std::size_t kMaxTagLength = 128;

Error malformed(std::string_view text, std::string_view reason) {
  return {ErrorKind::invalid_input, fmt::format("'{}' is not a valid reference: {}", text, reason),
          "write it like ghcr.io/acme/fmt:10.2.1; a local folder starts with ./"};
}

Error capitals(std::string_view text, std::string_view corrected) {
  return {ErrorKind::invalid_input,
          fmt::format("'{}' is not a valid reference: a repository name cannot hold capitals", text),
          fmt::format("write {}", corrected)};
}

bool starts_with_host(std::string_view name) {
  const std::string_view first = split_once(name, '/').first;
  return first.size() < name.size() && (to_lower(first) == "localhost" || first.find_first_of(".:") != first.npos);
}

// In an address the first word is a host, but without the scheme a plain word would pass for a name on Docker Hub.
std::string_view bare_name(std::string_view text) {
  if (text.find('\\') != std::string_view::npos) throw malformed(text, "it holds a backslash");
  const std::string_view name = without_scheme(text);
  const bool is_address = name.size() < text.size() && !to_lower(text).starts_with("docker:");
  const auto [first, rest] = split_once(name, '/');
  if (is_address && !first.empty() && !rest.empty() && !starts_with_host(name)) {
    throw Error(ErrorKind::invalid_input, fmt::format("in '{}', '{}' may be a host or an organisation", text, first),
                fmt::format("give a host its port, as in {}:443, or else leave out the prefix", first));
  }
  return name;
}

bool is_valid_host(std::string_view host) {
  const std::size_t colon = host.rfind(':');
  if (colon != std::string_view::npos && !host.ends_with(']')) {
    const std::string_view port = host.substr(colon + 1);
    if (port.empty() || port.size() > 5 || !std::ranges::all_of(port, is_digit)) return false;
    if (std::stoi(std::string(port)) > 65535) return false;
    host = host.substr(0, colon);
  }
  if (host.starts_with('[') && host.ends_with(']')) {
    return host.size() > 2 && host.find_first_not_of("0123456789abcdef:.", 1) == host.size() - 1;
  }
  return std::ranges::all_of(split(host, '.'), [](std::string_view label) {
    return is_word(label, "-") && !label.starts_with('-') && !label.ends_with('-');
  });
}

// Runs of letters and digits, joined by one dot, one or two underscores, or dashes.
bool is_valid_segment(std::string_view segment) {
  if (!is_word(segment, "._-") || !is_alnum(segment.front()) || !is_alnum(segment.back())) return false;
  for (std::size_t at = segment.find_first_of("._-"); at != std::string_view::npos;) {
    const std::size_t end = segment.find_first_not_of("._-", at);
    const std::string_view joint = segment.substr(at, end - at);
    if (joint != "." && joint != "_" && joint != "__" && joint.find_first_not_of('-') != joint.npos) return false;
    at = segment.find_first_of("._-", end);
  }
  return true;
}

// "1.x" and "1.2.x" would be valid tags, but everyone means a range by them.
bool is_wildcard_version(std::string_view selector) {
  if (!selector.ends_with('x') && !selector.ends_with('X')) return false;
  if (selector.starts_with('v')) selector.remove_prefix(1);
  const auto parts = split(selector, '.');
  const auto is_number = [](std::string_view part) { return !part.empty() && std::ranges::all_of(part, is_digit); };
  const auto is_wildcard = [](std::string_view part) { return part == "x" || part == "X"; };
  const auto rest = std::ranges::find_if_not(parts, is_number);
  return parts.size() <= 3 && rest != parts.begin() && rest != parts.end() &&
         std::all_of(rest, parts.end(), is_wildcard);
}

}  // namespace

Repository Repository::parse(std::string_view text, std::string_view registry) {
  std::string name(bare_name(text));
  if (name.empty()) throw malformed(text, "it names no repository");
  if (!starts_with_host(name) && !registry.empty()) {
    name = std::string(bare_name(fmt::format("{}{}{}", registry, registry.ends_with('/') ? "" : "/", name)));
  }
  if (!starts_with_host(name)) name = fmt::format("{}/{}", kDockerHub, name);

  const auto [written_host, path] = split_once(name, '/');
  const std::string host = normal_host(written_host);
  if (!is_valid_host(host)) throw malformed(text, fmt::format("'{}' is not a host name", written_host));
  if (std::ranges::any_of(path, is_upper)) throw capitals(text, fmt::format("{}/{}", host, to_lower(path)));
  for (const std::string_view segment : split(path, '/')) {
    if (!is_valid_segment(segment))
      throw malformed(text, fmt::format("'{}' cannot be part of a repository name", segment));
  }

  const bool official_image = host == kDockerHub && path.find('/') == std::string_view::npos;
  const std::string full_path = fmt::format("{}{}", official_image ? "library/" : "", path);
  if (full_path.size() > kMaxPathLength) throw malformed(text, "its path is longer than 255 characters");
  return Repository(host + '/' + full_path);
}

std::string Repository::host() const { return text_.substr(0, text_.find('/')); }

std::string Repository::path() const { return text_.substr(text_.find('/') + 1); }

std::string Repository::last_segment() const { return text_.substr(text_.rfind('/') + 1); }

bool Tag::is_valid(std::string_view text) noexcept {
  return is_word(text, "._-") && text.size() <= kMaxTagLength && text.front() != '.' && text.front() != '-';
}

Tag Tag::parse(std::string_view text) {
  if (!is_valid(text)) {
    throw Error(ErrorKind::invalid_input, fmt::format("'{}' is not a valid tag", text),
                "use up to 128 letters, digits, '.', '_' and '-', and write '_' for '+'");
  }
  return Tag(std::string(text));
}

Reference Reference::parse(std::string_view text, std::string_view registry) {
  const std::string_view bare = bare_name(trim(text));
  auto [name, digest] = split_once(bare, '@');
  const bool has_digest = name.size() < bare.size();

  // A colon before the last slash belongs to the host's port.
  const std::size_t slash = name.rfind('/');
  const std::size_t colon = name.find(':', slash == std::string_view::npos ? 0 : slash);
  std::string_view selector;
  if (colon != std::string_view::npos) {
    selector = trim(name.substr(colon + 1));
    name = name.substr(0, colon);
    if (selector.empty()) throw malformed(text, "nothing follows the ':'");
  }

  if (std::ranges::any_of(starts_with_host(name) ? split_once(name, '/').second : name, is_upper)) {
    throw capitals(text, to_lower(name) + std::string(bare.substr(name.size())));
  }
  Reference reference{.repository = Repository::parse(name, registry), .selector = std::string(selector)};
  if (has_digest) reference.digest = Digest::parse(digest);
  if (has_digest && reference.has_range()) throw malformed(text, "a digest can follow only a tag");
  return reference;
}

bool Reference::has_range() const {
  return !selector.empty() && (!Tag::is_valid(selector) || is_wildcard_version(selector));
}

std::optional<Tag> Reference::tag() const {
  if (has_range() || (selector.empty() && digest)) return std::nullopt;
  return Tag::parse(selector.empty() ? "latest" : selector);
}

std::string Reference::str() const {
  std::string text = repository.str();
  if (!selector.empty()) text += ':' + selector;
  if (digest) text += '@' + digest->str();
  return text;
}

}  // namespace stax

#pragma once

#include <concepts>
#include <optional>
#include <string>
#include <string_view>
#include <variant>

#include "base/fs.h"
#include "model/archive_source.h"
#include "model/git_source.h"
#include "model/local_source.h"
#include "model/match.h"
#include "model/provided_source.h"
#include "model/registry_source.h"
#include "model/version.h"

namespace stax {

// What every kind of source defines in its own file. The functions below say what each operation means.
template <typename Kind>
concept SourceKind = std::equality_comparable<Kind> && requires(const Kind& source, Kind& changed, std::string text) {
  { source_kind::origin(source) } -> std::same_as<std::string>;
  { source_kind::key(source) } -> std::same_as<std::string>;
  { source_kind::from_key<Kind>(text) } -> std::same_as<std::optional<Kind>>;
  { source_kind::selector(source) } -> std::same_as<std::string>;
  { source_kind::tag(source) } -> std::same_as<std::string>;
  source_kind::set_tag(changed, text);
  { source_kind::has_tags(source) } -> std::same_as<bool>;
  { source_kind::has_range(source) } -> std::same_as<bool>;
  { source_kind::is_floating(source) } -> std::same_as<bool>;
  { source_kind::pin(source) } -> std::same_as<Pin>;
  source_kind::set_pin(changed, Pin{});
};

template <SourceKind... Kinds>
using SourceVariant = std::variant<Kinds...>;

// Where a package comes from. Code that differs by kind uses `match`, so that a kind added at the end of this list
// fails to compile wherever it needs a decision.
using Source = SourceVariant<Reference, LocalPath, GitSource, ArchiveSource, ProvidedSource>;

// The repository or folder, which the versions of one package share.
[[nodiscard]] std::string origin_of(const Source& source);
// The lock's key for a declaration in the folder `base`, which is relative to the lock.
[[nodiscard]] std::string lock_key(const Source& source, const fs::path& base = {});
// The reverse of lock_key; nothing if the key is malformed.
[[nodiscard]] std::optional<Source> source_of_key(std::string_view key);
// The repository or folder that a key of the lock names.
[[nodiscard]] std::string origin_of_key(std::string_view key);

// The tag, `rev` or range as written.
[[nodiscard]] std::string selector_of(const Source& source);
// The tag or `rev` that it stands for as written: "latest" for a bare reference, and nothing for a range.
[[nodiscard]] std::string tag_of(const Source& source);
// Puts a tag in the place of its selector. If it is to have a pin as well, that comes first.
void set_tag(Source& source, const std::string& tag);
// Whether it is one of a repository's tags or commits, so that another can take its place.
[[nodiscard]] bool has_tags(const Source& source);
// The version that a tag of its repository stands for.
[[nodiscard]] std::optional<Version> version_of(const Source& source, std::string_view tag);
[[nodiscard]] bool has_range(const Source& source);
[[nodiscard]] bool is_floating(const Source& source);

[[nodiscard]] Pin pin_of(const Source& source);
void set_pin(Source& source, Pin pin);

// Only a folder is used where it lies, so this one question needs no `match`.
[[nodiscard]] inline bool is_local(const Source& source) { return std::holds_alternative<LocalPath>(source); }
[[nodiscard]] inline const LocalPath* as_local(const Source& source) { return std::get_if<LocalPath>(&source); }
[[nodiscard]] inline bool is_provided(const Source& source) { return std::holds_alternative<ProvidedSource>(source); }

}  // namespace stax

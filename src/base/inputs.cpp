#include "base/inputs.h"

#include <fmt/core.h>

#include <chrono>

#include "base/os.h"
#include "base/stream.h"
#include "base/text.h"

namespace stax {
namespace {

// What may not be looked at counts as not there, as it does for CMake.
fs::file_type type_at(const fs::path& path) {
  std::error_code error;
  const fs::file_type type = fs::status(path, error).type();
  return error ? fs::file_type::not_found : type;
}

// Only ".." has to stay, as a link may stand before it. A run has thousands of paths, and nearly all are plain.
std::string one_spelling_of(const fs::path& path) {
  const std::string& text = path.native();
  if (is_absolute_path(text) && !contains(text, "//") && !contains(text, "/./") && !text.ends_with('/') &&
      !text.ends_with("/."))
    return text;
  fs::path spelling;
  for (const fs::path& name : fs::absolute(path)) {
    if (!name.empty() && name != ".") spelling /= name;
  }
  return spelling;
}

std::string_view value_of(fs::file_type type) {
  if (type == fs::file_type::not_found) return Input::kAbsent;
  return type == fs::file_type::directory ? Input::kFolder : Input::kFile;
}

}  // namespace

Inputs Inputs::of(Input::Scope scope) const {
  Inputs other = *this;
  other.scope_ = scope;
  return other;
}

fs::file_type Inputs::type_of(const fs::path& path) const {
  const fs::file_type type = type_at(path);
  if (records(path)) note(Input::Kind::type, path, value_of(type));
  return type;
}

bool Inputs::is_program(const fs::path& path) const {
  const bool runs = may_access(path, FileAccess::run) && type_at(path) == fs::file_type::regular;
  if (records(path)) note(Input::Kind::program, path, runs ? "yes" : "no");
  return runs;
}

std::optional<fs::path> Inputs::link_target(const fs::path& path) const {
  std::error_code no_link;
  fs::path target = fs::read_symlink(path, no_link);
  if (records(path)) note(Input::Kind::link, path, target.native());
  return no_link ? std::nullopt : std::optional(std::move(target));
}

fs::path Inputs::real_path(const fs::path& path) const {
  if (records(path)) note_route(fs::absolute(path));
  return fs::weakly_canonical(fs::absolute(path));
}

bool Inputs::leads_inside(const fs::path& path, const fs::path& folder) const {
  return exists(path) && stays_inside(real_path(path).lexically_relative(folder));
}

std::optional<std::string> Inputs::read(const fs::path& file, std::uint64_t limit) const {
  std::optional<std::string> bytes = read_file(file, limit);
  if (records(file)) {
    note(Input::Kind::type, file, bytes ? Input::kFile : Input::kAbsent);
    if (bytes) note(Input::Kind::content, file, Digest::of(*bytes).hex());
  }
  return bytes;
}

Digest Inputs::hash(const fs::path& file) const {
  FileStream bytes(file);
  Digest digest = hash_stream(bytes);
  if (records(file)) {
    note(Input::Kind::type, file, Input::kFile);
    note(Input::Kind::content, file, digest.hex());
  }
  return digest;
}

std::vector<std::string> Inputs::list(const fs::path& folder, const fs::path& root, std::string_view pattern) const {
  std::vector<std::string> names = list_folder(folder);
  if (!records(folder) || !is_folder(folder)) return names;
  std::string listing;
  for (const std::string& name : names) {
    listing.append(name).append(type_at(folder / name) == fs::file_type::directory ? "/" : "") += '\0';
  }
  note(Input::Kind::listing, folder, listing);
  note(Input::Kind::glob, root, {}, pattern);
  return names;
}

void Inputs::note_content(const fs::path& file) const try {
  if (records(file) && is_file(file)) static_cast<void>(hash(file));
} catch (const Error& error) {
  note_volatile(error.cause());
}

void Inputs::note_stamp(const fs::path& file) const {
  if (!records(file) || !is_file(file)) return;
  const auto written = std::chrono::file_clock::to_sys(fs::last_write_time(file)).time_since_epoch();
  note(Input::Kind::stamp, file,
       fmt::format("{} {:07}", fs::file_size(file), std::chrono::floor<std::chrono::microseconds>(written).count()));
}

void Inputs::note_run_bit(const fs::path& file) const {
  if (records(file)) static_cast<void>(is_program(file));
}

void Inputs::note_variable(std::string_view name, std::string_view value) const {
  if (record_ == nullptr) return;
  record_->add(
      {.kind = Input::Kind::variable, .subject = std::string(name), .value = std::string(value), .scope = scope_});
}

void Inputs::note_immutable(const fs::path& folder) const {
  if (record_ != nullptr) record_->treat_as_immutable(folder);
}

void Inputs::note_volatile(std::string reason) const {
  if (record_ != nullptr) record_->mark_volatile(std::move(reason));
}

bool Inputs::records(const fs::path& path) const {
  if (record_ == nullptr) return false;
  const auto item = record_->immutable_item_of(path);
  if (item && !record_->has_folder(*item))
    of(Input::Scope::store).note(Input::Kind::type, *item, value_of(type_at(*item)));
  return !item;
}

void Inputs::note(Input::Kind kind, const fs::path& path, std::string_view value, std::string_view pattern) const {
  record_->add({.kind = kind,
                .subject = one_spelling_of(path),
                .pattern = std::string(pattern),
                .value = std::string(value),
                .scope = scope_});
}

// CMake would drop "link/.." without a look at the link, so each ".." is taken here.
void Inputs::note_route(const fs::path& path) const {
  fs::path here;
  const auto arrive = [&] {
    const fs::path real = fs::weakly_canonical(here);
    if (exists(here)) note(Input::Kind::real_path, here, real.native());
    return real;
  };
  for (const fs::path& name : path) {
    if (name == "..") {
      here = arrive().parent_path();
    } else if (!name.empty() && name != ".") {
      here /= name;
    }
  }
  arrive();
}

}  // namespace stax

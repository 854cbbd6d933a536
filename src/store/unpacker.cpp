#include "store/unpacker.h"

#include <fmt/core.h>

#include <algorithm>
#include <initializer_list>

#include "base/text.h"
#include "store/peeked_stream.h"
#include "store/unusable.h"

namespace stax {
namespace {

constexpr std::string_view kOrasUnpack = "io.deis.oras.content.unpack";
constexpr std::string_view kWhiteoutPrefix = ".wh.";
constexpr std::string_view kOpaqueWhiteout = ".wh..wh..opq";
// Enough to reach a tar's first header: bzip2 yields nothing before the end of a block of 900 kB.
constexpr std::size_t kSniffBytes = std::size_t{1} << 20U;
constexpr std::size_t kMaxQuotedName = 512;

// A leading '/' stands for the package's root, as it does for container tools.
MemberPath path_in_package(std::string_view name) {
  return MemberPath(name.substr(std::min(name.find_first_not_of('/'), name.size())));
}

// Ordinary packages stay well below this footprint, and are unpacked in one pass.
constexpr std::uint64_t plausible_footprint(std::uint64_t compressed_bytes) {
  return (std::uint64_t{64} << 20U) + 32 * compressed_bytes;
}

enum class LayerKind : std::uint8_t { changes, oras_folder, file, other };

std::string_view annotation_of(const Descriptor& layer, std::string_view key) {
  const auto found = layer.annotations.find(key);
  return found == layer.annotations.end() ? std::string_view() : found->second;
}

LayerKind kind_of(const Descriptor& layer) {
  const auto type_ends_with = [&](std::initializer_list<std::string_view> endings) {
    return std::ranges::any_of(endings, [&](std::string_view ending) { return layer.media_type.ends_with(ending); });
  };
  const bool titled = !annotation_of(layer, annotation::kTitle).empty();
  if (titled && annotation_of(layer, kOrasUnpack) == "true") return LayerKind::oras_folder;
  if (type_ends_with({"tar+gzip", "tar+zstd", "tar.gzip", "tar.zstd"})) return LayerKind::changes;
  if (titled) return LayerKind::file;  // even with the type of a tar, which ORAS gives to any file
  return type_ends_with({".tar", "/tar", "/x-tar"}) ? LayerKind::changes : LayerKind::other;
}

bool starts_tar(const std::string& head) {
  try {
    StringStream bytes(head);
    return ArchiveReader(bytes).next_member().has_value();
  } catch (const Error&) {
    return false;
  }
}

bool blames_content(const Error& error) {
  return error.kind() == ErrorKind::unusable || error.kind() == ErrorKind::invalid_input;
}

std::string quoted_name(std::string_view name) {
  return fmt::format("'{}{}'", printable(name.substr(0, kMaxQuotedName)), name.size() > kMaxQuotedName ? "..." : "");
}

Error at_member(const ArchiveMember& member, const Error& error) {
  if (!blames_content(error)) return error;
  const std::string link = member.target.empty() ? "" : ", a link to " + quoted_name(member.target);
  return error.within(fmt::format("at entry {}{}", quoted_name(member.name), link));
}

}  // namespace

bool holds_files(const Descriptor& layer) { return kind_of(layer) != LayerKind::other; }

bool is_file_layer(const Descriptor& layer) { return kind_of(layer) == LayerKind::file; }

void Unpacker::add(const Descriptor& layer, BlobStream& blob) {
  compressed_bytes_ += layer.size;
  try {
    unpack(layer, blob);
  } catch (const Error& error) {
    if (!blames_content(error)) throw;
    // If these are not the publisher's bytes, that is the error to report. A blob past a limit is not worth the wait.
    if (error.kind() == ErrorKind::unusable) blob.finish();
    throw error.within("in layer " + layer.digest.str());
  }
  blob.finish();
  tree_.end_layer();
}

void Unpacker::add_archive(BlobStream& blob, std::uint64_t size) {
  compressed_bytes_ += size;
  try {
    if (PeekedStream bytes(blob, kSniffBytes); !extract(bytes, blob))
      throw Error(ErrorKind::unusable, "the file is neither a zip nor a tar", "give the URL of a source archive");
  } catch (const Error& error) {
    if (error.kind() == ErrorKind::unusable) blob.finish();
    throw;
  }
  blob.finish();
  tree_.end_layer();
  finish();
}

void Unpacker::unpack(const Descriptor& layer, BlobStream& blob) {
  const LayerKind kind = kind_of(layer);
  if (kind != LayerKind::file) {
    // The members of an ORAS folder already start with its title.
    unpack_members(ArchiveReader(blob), blob, kind == LayerKind::changes ? Whiteouts::apply : Whiteouts::keep_as_files);
  } else if (extract_) {
    if (PeekedStream bytes(blob, kSniffBytes); !extract(bytes, blob)) save_as_file(layer, bytes);
  } else {
    save_as_file(layer, blob);
  }
}

bool Unpacker::extract(PeekedStream& bytes, BlobStream& blob) {
  if (bytes.head().starts_with("PK\x03\x04")) {
    blob.finish();
    unpack_members(ArchiveReader(blob.path(), ArchiveReader::Format::zip), blob, Whiteouts::keep_as_files);
  } else if (starts_tar(bytes.head())) {
    unpack_members(ArchiveReader(bytes), blob, Whiteouts::keep_as_files);
  } else {
    return false;
  }
  return true;
}

void Unpacker::save_as_file(const Descriptor& layer, ByteStream& bytes) {
  const ArchiveMember member{.name = annotation_of(layer, annotation::kTitle), .size = layer.size};
  count(member);
  write(member, bytes, Whiteouts::keep_as_files);
}

void Unpacker::unpack_members(ArchiveReader reader, BlobStream& blob, Whiteouts whiteouts) {
  for (std::uint64_t written = 0; const auto member = reader.next_member(); ++written) {
    count(*member);
    if (size_limit_.footprint() > plausible_footprint(compressed_bytes_)) {
      blob.finish();
      return count_then_unpack(blob.path(), reader.format(), written, whiteouts);
    }
    write(*member, reader, whiteouts);
  }
}

// An archive that inflates out of all proportion must not fill the disk on its way to a limit. The member after those
// that are `written` has been counted already.
void Unpacker::count_then_unpack(const fs::path& archive, ArchiveReader::Format format, std::uint64_t written,
                                 Whiteouts whiteouts) {
  ArchiveReader ahead(archive, format);
  ahead.skip_members(written + 1);
  while (const auto member = ahead.next_member()) count(*member);

  ArchiveReader reader(archive, format);
  reader.skip_members(written);
  while (const auto member = reader.next_member()) write(*member, reader, whiteouts);
}

void Unpacker::count(const ArchiveMember& member) try {
  size_limit_.add_member(path_in_package(member.name), member.kind == ArchiveMember::Kind::folder);
  size_limit_.add_bytes(member.size);
} catch (const Error& error) {
  throw at_member(member, error);
}

void Unpacker::write(const ArchiveMember& member, ByteStream& content, Whiteouts whiteouts) try {
  const MemberPath path = path_in_package(member.name);
  if (whiteouts == Whiteouts::apply && path.name().starts_with(kWhiteoutPrefix)) return apply_whiteout(path);
  switch (member.kind) {
    case ArchiveMember::Kind::file:
      tree_.add_file(path, content, member.size, member.executable);
      break;
    case ArchiveMember::Kind::folder:
      tree_.add_folder(path);
      break;
    case ArchiveMember::Kind::symlink:
      tree_.add_symlink(path, std::string(member.target));
      break;
    case ArchiveMember::Kind::hard_link:
      size_limit_.add_bytes(tree_.add_hard_link(path, path_in_package(member.target)));
      break;
    case ArchiveMember::Kind::special:
      break;  // devices and pipes have no place in a package
  }
} catch (const Error& error) {
  throw at_member(member, error);
}

void Unpacker::apply_whiteout(const MemberPath& path) {
  if (path.name() == kOpaqueWhiteout) return tree_.hide_children(path.folder());
  const std::string hidden = path.name().substr(kWhiteoutPrefix.size());
  if (hidden.empty() || hidden == ".") throw unusable_content("a whiteout names no file");
  tree_.hide(MemberPath(path.folder() + hidden));
}

}  // namespace stax

#include "git/lfs.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <map>

#include "base/text.h"
#include "git/scratch_repository.h"
#include "store/blob.h"

namespace stax {
namespace {

// The second is what the first releases of git-lfs wrote.
constexpr std::array<std::string_view, 2> kLfsVersions{"https://git-lfs.github.com/spec/v1",
                                                       "https://hawser.github.com/spec/v1"};

fs::path blob_of(const Store& store, const Descriptor& object) {
  return store.section(Section::blobs) / object.digest.hex();
}

// git-lfs fetches the objects of a commit. One that holds just the wanted pointers saves fetching the real one again.
void commit_pointers(const ScratchRepository& repository, std::span<const Descriptor> objects,
                     const fs::path& checkout) {
  std::string stream = "commit refs/heads/pointers\ncommitter stax <> 0 +0000\ndata 0\n";
  const auto add = [&](std::string_view name, std::string_view content) {
    stream += fmt::format("M 100644 inline {}\ndata {}\n{}\n", name, content.size(), content);
  };
  for (const Descriptor& object : objects) {
    add(object.digest.hex(),
        fmt::format("version {}\noid {}\nsize {}\n", kLfsVersions.front(), object.digest.str(), object.size));
  }
  if (const fs::path settings = checkout / ".lfsconfig"; fs::is_regular_file(fs::symlink_status(settings)))
    add(".lfsconfig", read_file(settings, kMaxMetadataBytes).value_or(""));
  repository.read({.arguments = {"fast-import", "--quiet"}, .input = std::move(stream)}, [](ByteStream&) {});
  repository.read({.arguments = {"symbolic-ref", "HEAD", "refs/heads/pointers"}}, [](ByteStream&) {});
}

}  // namespace

std::optional<Descriptor> parse_lfs_pointer(std::string_view text) {
  std::map<std::string_view, std::string_view> fields;
  for (const std::string_view line : split(text, '\n')) fields.insert(split_once(trim(line), ' '));
  if (!text.starts_with("version ") || std::ranges::count(kLfsVersions, fields["version"]) == 0) return std::nullopt;
  // With extensions, `oid` names what they have made of the file. Only the first one's line names the file itself.
  const auto extension = fields.lower_bound("ext-0-");
  const std::string_view oid = extension->first.starts_with("ext-0-") ? extension->second : fields["oid"];
  const auto [algorithm, hex] = split_once(oid, ':');
  if (algorithm != "sha256" || hex.size() != 64 || hex.find_first_not_of("0123456789abcdef") != hex.npos)
    return std::nullopt;
  Descriptor object{.media_type = std::string(kLfsMediaType), .digest = Digest::parse(oid)};
  const std::string_view size = fields["size"];
  if (std::from_chars(size.data(), size.data() + size.size(), object.size).ec != std::errc{}) return std::nullopt;
  return object;
}

bool has_lfs_object(const Store& store, const Descriptor& object) { return store.find_blob(object.digest).has_value(); }

void add_lfs_object(const Store& store, const Descriptor& object, std::unique_ptr<ByteStream> bytes) {
  store.unsynced().note_additions();
  BlobStream(object, blob_of(store, object), std::move(bytes), store.staging_folder()).finish();
}

void overwrite_with_lfs_object(const fs::path& file, const Store& store, const Descriptor& object) {
  BlobStream bytes(object, blob_of(store, object));
  const FileHandle copy = FileHandle::open(file, OpenMode::truncate);
  try {
    for (std::string_view piece = bytes.next(); !piece.empty(); piece = bytes.next()) copy.write_all(piece, file);
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::integrity) throw;
    throw Error(error.kind(), error.cause(), "run `stax cache verify`, which removes what is damaged");
  }
}

void download_lfs_objects(const std::string& url, const fs::path& checkout, std::span<const Descriptor> objects,
                          const Store& store, const Environment& environment) {
  if (!find_program("git-lfs", environment))
    throw Error(ErrorKind::local_io, "git-lfs was not found", "install git-lfs");
  const ScratchRepository repository(store.staging_folder(), "", environment);
  commit_pointers(repository, objects, checkout);
  const CommandResult result = repository.fetch_lfs_objects(url);
  std::string fault;
  for (const Descriptor& object : objects) {
    const fs::path file = repository.lfs_object(object.digest);
    try {
      if (fs::is_regular_file(file)) add_lfs_object(store, object, std::make_unique<FileStream>(file));
    } catch (const Error& error) {
      if (error.kind() != ErrorKind::integrity) throw;
      fault = error.cause();
    }
  }
  if (std::ranges::all_of(objects, [&](const Descriptor& object) { return has_lfs_object(store, object); })) return;
  // git-lfs writes a line for each object that it misses, and the first stands for the rest.
  if (fault.empty()) fault = printable(split_once(trim(result.errors), '\n').first);
  throw Error(ErrorKind::unavailable, fmt::format("git-lfs cannot read them from {}: {}", url, fault),
              "see whether `git lfs pull` works in a clone of it");
}

}  // namespace stax

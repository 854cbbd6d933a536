#include "store/member_names.h"

#include <clocale>

namespace stax {
namespace {

// libarchive converts names to the thread's locale, and under UTF-8 it also composes their accents. Under "C" it fails
// to convert a tar's name and hands over the bytes as they are. A zip's name it would drop instead.
constexpr const char* kTarLocale = "C";
constexpr const char* kZipLocale = "C.UTF-8";

class LocaleScope {
 public:
  explicit LocaleScope(const std::shared_ptr<void>& locale)
      : previous_(uselocale(static_cast<locale_t>(locale.get()))) {}
  LocaleScope(const LocaleScope&) = delete;
  LocaleScope& operator=(const LocaleScope&) = delete;
  ~LocaleScope() { uselocale(previous_); }

 private:
  locale_t previous_;
};

std::optional<std::string> text_of(const char* text) {
  return text == nullptr ? std::nullopt : std::optional<std::string>(text);
}

}  // namespace

MemberNames::MemberNames(const ArchiveHandle& archive, bool is_zip) : archive_(archive) {
  if (const locale_t locale = newlocale(LC_CTYPE_MASK, is_zip ? kZipLocale : kTarLocale, nullptr))
    locale_.reset(locale, freelocale);
}

int MemberNames::open_file(const fs::path& file, std::size_t block_size) const {
  const LocaleScope scope(locale_);
  return archive_.lib().read_open_filename(archive_.get(), file.c_str(), block_size);
}

int MemberNames::read_header(archive_entry*& header) const {
  const LocaleScope scope(locale_);
  return archive_.lib().read_next_header(archive_.get(), &header);
}

std::optional<MemberNames::Names> MemberNames::names_in(archive_entry* header) const {
  const LocaleScope scope(locale_);
  const Libarchive& lib = archive_.lib();
  const char* const path = lib.entry_pathname(header);
  if (path == nullptr) return std::nullopt;
  return Names{path, text_of(lib.entry_hardlink(header)), text_of(lib.entry_symlink(header)).value_or("")};
}

}  // namespace stax

#include "bazel/translation.h"

#include <nlohmann/json.hpp>

#include "base/json.h"
#include "base/temporary.h"

namespace stax {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(LanguageStandard, flag, least, fallback)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(CompileGroup, sources, includes, defines, options, standard)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(TranslatedTarget, groups, objects, is_program, always_link, takes)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Translation, targets, is_portable)

namespace {

constexpr const char* kTranslationFile = "stax-translation.json";

}  // namespace

void Translation::write(const fs::path& result) const { update_file(result / kTranslationFile, compact_json(*this)); }

Translation Translation::read(const fs::path& result) try {
  return Json::parse(read_file(result / kTranslationFile).value_or(""));
} catch (const Json::exception&) {
  throw Error(ErrorKind::integrity, (result / kTranslationFile).string() + " is not as stax wrote it",
              "run `stax cache verify`");
}

}  // namespace stax

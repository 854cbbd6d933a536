#include "base/user_folders.h"

#include <array>

namespace stax {
namespace {

struct FolderRule {
  std::string_view variable;
  std::string_view below_home;
};

constexpr std::array<FolderRule, 3> kXdgFolders{
    {{"XDG_CACHE_HOME", ".cache"}, {"XDG_CONFIG_HOME", ".config"}, {"XDG_DATA_HOME", ".local/share"}}};
constexpr std::array<FolderRule, 3> kWindowsFolders{
    {{"LOCALAPPDATA", "AppData/Local"}, {"APPDATA", "AppData/Roaming"}, {"APPDATA", "AppData/Roaming"}}};

}  // namespace

std::optional<fs::path> user_folder(UserFolder kind, const Environment& environment) {
  const FolderRule& rule = (kOnWindows ? kWindowsFolders : kXdgFolders).at(static_cast<std::size_t>(kind));
  if (const auto folder = environment.get(rule.variable)) return *folder;
  if (const auto home = environment.get(kHomeVariable)) return fs::path(*home) / rule.below_home;
  return std::nullopt;
}

}  // namespace stax

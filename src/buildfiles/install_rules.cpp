#include "buildfiles/install_rules.h"

#include <algorithm>
#include <array>

#include "base/text.h"

namespace stax {
namespace {

constexpr std::string_view kIncludeFolder = "/prefix/include";

void add_name(Strings& names, const std::string& name) {
  if (is_word(name, "_.+-:") && names.size() < 1000 && std::ranges::count(names, name) == 0) names.push_back(name);
}

}  // namespace

std::string config_package_of(std::string_view file) {
  if (file.starts_with("CPack") || file.starts_with("CTest")) return {};
  for (const std::string_view suffix : {"Config.cmake", "-config.cmake"}) {
    if (file.ends_with(suffix)) return std::string(file.substr(0, file.size() - suffix.size()));
  }
  return {};
}

bool is_header(std::string_view path) {
  constexpr std::array kEndings{".h", ".hh", ".hpp", ".hxx", ".h++"};
  return std::ranges::any_of(kEndings, [&](std::string_view ending) { return path.ends_with(ending); });
}

bool is_includable(const fs::path& file) {
  constexpr std::array kEndings{"", ".def", ".icc", ".inc", ".inl", ".ipp", ".ixx", ".tcc", ".tpp", ".txx"};
  const std::string name = file.filename();
  // VERSION would stand for <version> where letter case does not count.
  const bool is_prose = !file.has_extension() && (std::ranges::none_of(name, is_lower) || name.ends_with("akefile"));
  return is_header(name) ||
         (!is_prose && !name.starts_with('.') && std::ranges::count(kEndings, file.extension().string()) > 0);
}

void set_install_variables(listfile::Variables& variables) {
  variables.set_in_cache("CMAKE_INSTALL_PREFIX", {"/prefix", false});
  for (const auto& [kind, folder] : std::array<std::pair<std::string, std::string>, 7>{{{"BINDIR", "bin"},
                                                                                        {"DATADIR", "share"},
                                                                                        {"DATAROOTDIR", "share"},
                                                                                        {"DOCDIR", "share/doc"},
                                                                                        {"INCLUDEDIR", "include"},
                                                                                        {"LIBDIR", "lib"},
                                                                                        {"MANDIR", "share/man"}}}) {
    variables.set_in_cache("CMAKE_INSTALL_" + kind, {folder, false});
    variables.set_in_cache("CMAKE_INSTALL_FULL_" + kind, {"/prefix/" + folder, false});
  }
}

void InstallRules::read(const listfile::Call& call) {
  const std::string_view name = call.name;
  if (name == "configure_file") note_names(call, false);
  if (name == "install" || name == "configure_package_config_file") note_names(call, true);
  if (name == "install" || name == "export") add_name(project_.namespaces, call.after("NAMESPACE"));
  if (!call.likely) return;
  if (name == "install") install(call);
  if (name != "set_target_properties" || !call.has("PUBLIC_HEADER")) return;
  for (const std::string& header : listfile::list_items(call.after("PUBLIC_HEADER"))) {
    public_headers_[call.at(0)].push_back(interpreter_.absolute(header));
  }
}

void InstallRules::note_names(const listfile::Call& call, bool with_configs) {
  for (const std::string& word : call.from(1)) {
    const std::string file = fs::path(word).filename();
    if (file.ends_with(".pc")) add_name(project_.pkg_config_modules, file.substr(0, file.size() - 3));
    if (with_configs) add_name(project_.config_packages, config_package_of(file));
  }
}

void InstallRules::install(const listfile::Call& call) {
  const std::string& destination = call.after("TYPE") == "INCLUDE" ? "include" : call.after("DESTINATION");
  if (call.at(0) == "FILES" || call.at(0) == "DIRECTORY") return add_headers(call.up_to_keyword(1), destination, call);
  if (call.at(0) != "TARGETS") return;
  const auto own = std::ranges::find(call.arguments, "PUBLIC_HEADER");
  const listfile::Call for_headers{.arguments = {own, call.arguments.end()}};
  for (const std::string& target : call.up_to_keyword(1)) {
    const auto headers = public_headers_.find(target);
    if (headers == public_headers_.end()) continue;
    add_headers(headers->second, for_headers.has("DESTINATION") ? for_headers.after("DESTINATION") : "include", call);
  }
}

void InstallRules::add_headers(const Strings& paths, const std::string& destination, const listfile::Call& call) {
  const bool are_folders = call.at(0) == "DIRECTORY";
  const fs::path below =
      fs::path(interpreter_.absolute(destination, "CMAKE_INSTALL_PREFIX")).lexically_relative(kIncludeFolder);
  const bool is_include_folder = stays_inside(below);
  for (const std::string& path : paths) {
    const std::string from = interpreter_.absolute(path);
    const bool is_inside = from.starts_with(kSourceRoot) || from.starts_with(kBinaryRoot);
    if (!listfile::is_known(path + destination) || !is_inside) {
      if (is_include_folder || is_header(path)) project_.knows_all_headers = false;
    } else if (is_include_folder) {
      // A folder that is written with a slash at its end gives only its content.
      add_header(from, below / (call.has("RENAME") ? fs::path(call.after("RENAME")) : fs::path(path).filename()),
                 are_folders);
    }
  }
}

void InstallRules::add_header(const std::string& from, const fs::path& place, bool is_folder) {
  std::string to = place.lexically_normal();
  if (to.ends_with('/')) to.pop_back();
  if (to == ".") to.clear();
  if (!listfile::is_known(to) || !stays_inside(to) || (to.empty() && !is_folder)) return;
  if (installed_.insert(is_folder ? from + ';' + to : to).second) project_.headers.push_back({from, to, is_folder});
}

}  // namespace stax

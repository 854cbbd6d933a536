#include "cmake/properties.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"
#include "toolchain/driver.h"

namespace stax {
namespace {

constexpr std::string_view kForUsers = "INTERFACE_";

// CMake drops a define with a '#' or with parameters, lets make expand "$(", and splits lists by ';' and brackets.
bool is_plain_define(std::string_view define) {
  return define.find_first_of(";[]#$\\") == std::string_view::npos && is_word(split_once(define, '=').first, "_");
}

std::string as_directive(const std::string& define) {
  const auto [name, value] = split_once(define, '=');
  // The comment keeps a backslash at the end from joining two lines.
  return fmt::format("#define {} {}/**/\n", name, name.size() == define.size() ? "1" : fmt::format("{} ", value));
}

// The same text, wherever generator expressions are evaluated and lists are split.
std::string without_expressions(std::string_view text) {
  std::string result;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] == ';') result += '\\';
    result +=
        text[at] == '>' ? "$<ANGLE-R>" : (text.substr(at).starts_with("$<") ? "$<1:$>" : std::string(1, text[at]));
  }
  return result;
}

std::string shell_text(const Strings& words) {
  Strings quoted;
  for (const std::string& word : words) quoted.push_back(is_word(word, "_./:@+,-=") ? word : shell_quoted(word));
  return join(quoted, " ");
}

// CMake drops repeated items, so the words of one option must be one item.
std::string option_text(const Strings& words) {
  return without_expressions(words.size() == 1 ? words.front() : "SHELL:" + shell_text(words));
}

std::string only_for(const Languages& languages, std::string_view question, const std::string& value) {
  if (languages.empty()) return value;
  Strings names;
  for (const Language language : languages) names.emplace_back(cmake_name_of(language));
  return fmt::format("$<$<{}:{}>:{}>", question, join(names, ","), value);
}

std::string_view property_for(CompileItem::Kind kind) {
  using enum CompileItem::Kind;
  if (kind == include_folder) return "INCLUDE_DIRECTORIES";
  if (kind == define) return "COMPILE_DEFINITIONS";
  if (kind == option) return "COMPILE_OPTIONS";
  if (kind == precompiled_header) return "PRECOMPILE_HEADERS";
  return kind == feature ? "COMPILE_FEATURES" : "SOURCES";
}

std::string_view property_for(const LinkItem& item) {
  if (item.kind == LinkItem::Kind::option) return "LINK_OPTIONS";
  if (item.kind == LinkItem::Kind::folder) return "LINK_DIRECTORIES";
  if (item.role == LinkItem::Role::direct) return "LINK_LIBRARIES_DIRECT";
  return item.role == LinkItem::Role::not_direct ? "LINK_LIBRARIES_DIRECT_EXCLUDE" : "LINK_LIBRARIES";
}

// The package's targets have other names in the user's project. A word that an expression only compares is no target.
std::string with_target_names(std::string_view expression, const CMakePackage& package) {
  std::string result;
  std::vector<bool> gives_links{true};  // for each open expression
  while (!expression.empty()) {
    const std::size_t length =
        std::max<std::size_t>(std::min(expression.find_first_of("$<>:,;"), expression.size()), 1);
    const std::string word(expression.substr(0, length));
    const bool is_head = result.ends_with("$<");
    const bool is_qualified = result.ends_with("::") || expression.substr(length).starts_with("::");
    if (is_head)
      gives_links.push_back(word == "$" || word == "1" || word == "IF" || word.starts_with("LINK_") ||
                            word.starts_with("BUILD_"));
    if (word == ">" && gives_links.size() > 1) gives_links.pop_back();
    const bool is_target = !is_head && !is_qualified && gives_links.back() && package.contents.find(word) != nullptr;
    result += is_target ? target_name(package, package.plan->name, word) : word;
    expression.remove_prefix(length);
  }
  return result;
}

// Several items may have come from one expression.
template <typename Item>
bool repeats_expression(const Item& item, const std::vector<Item>& items) {
  return &item != items.data() && (&item)[-1].expression == item.expression;
}

}  // namespace

std::string target_name(const CMakePackage& user, const std::string& package, const std::string& component) {
  const Component* own = package == user.plan->name ? user.contents.find(component) : nullptr;
  return fmt::format("{}{}::{}", own != nullptr && !own->exported ? "stax.private." : "", package, component);
}

void PropertyWriter::add_usage(const Component& component, const fs::path& root, const std::string& configuration) {
  root_ = root;
  configuration_ = configuration;
  add_files(component);
  add_compile_items(component.compile, std::string(kForUsers));
  add_link_items(component.link, std::string(kForUsers));
  // CMake takes no language from a target without a file.
  if (component.location.empty() && component.objects.empty() && component.link_languages.contains(Language::cxx))
    add_link_items(package_.contents.cxx_runtime, std::string(kForUsers));
  for (const auto& [property, value] : component.cmake_properties) properties_[property] = {value};
  if (!component.cxx_modules.empty())
    add("INTERFACE_LINK_LIBRARIES", compiled_name(package_.plan->name, component.name));
}

void PropertyWriter::add_module_build(const Component& component, const fs::path& root) {
  root_ = root;
  add_compile_items(component.private_compile, "");
  properties_["POSITION_INDEPENDENT_CODE"] = {"ON"};
  // Its modules may import those of the libraries that it links.
  for (const LinkItem& item : component.link) {
    if (item.kind == LinkItem::Kind::component) add("LINK_LIBRARIES", target_name(package_, item.package, item.value));
  }
}

void PropertyWriter::add_own_build(const Component& component) {
  // Its own headers come first.
  add_compile_items(component.private_compile, "");
  add_compile_items(component.compile, "");
  std::vector<LinkItem> own;
  for (const LinkItem& item : component.link) {
    if (item.visibility.self) own.emplace_back(item).visibility.consumers = true;
  }
  add_link_items(own, "");
}

void PropertyWriter::add_files(const Component& component) {
  const std::string suffix = configuration_.empty() ? "" : '_' + to_upper(configuration_);
  if (!component.dll.empty()) properties_["IMPORTED_LOCATION" + suffix] = {absolute(component.dll)};
  if (!component.location.empty())
    properties_[(component.dll.empty() ? "IMPORTED_LOCATION" : "IMPORTED_IMPLIB") + suffix] = {
        absolute(component.location)};
  for (const std::string& object : component.objects)
    properties_["IMPORTED_OBJECTS" + suffix].push_back(absolute(object));
  if (component.location.empty() && component.objects.empty()) return;
  if (!suffix.empty()) properties_["IMPORTED_CONFIGURATIONS"].push_back(suffix.substr(1));
  for (const Language language : component.link_languages)
    add_unique(properties_["IMPORTED_LINK_INTERFACE_LANGUAGES"], {std::string(cmake_name_of(language))});
}

void PropertyWriter::add_compile_items(const std::vector<CompileItem>& items, const std::string& prefix) {
  using enum CompileItem::Kind;
  std::map<Languages, std::string> headers;
  for (const CompileItem& item : items) {
    const std::string property = prefix + std::string(property_for(item.kind));
    if (item.expression.empty() && item.kind == define && !is_plain_define(item.value)) {
      headers[item.languages] += as_directive(item.value);
      continue;
    }
    if (!item.expression.empty() && repeats_expression(item, items)) continue;
    const std::string text = item.kind == option
                                 ? option_text(words_in(item))
                                 : without_expressions(item.is_path() ? absolute(item.value) : item.value);
    const std::string value =
        item.expression.empty() ? only_for(item.languages, "COMPILE_LANGUAGE", text) : item.expression;
    add(property, value);
    if (item.kind == include_folder && prefix == kForUsers && package_.plan->cmake().system)
      add("INTERFACE_SYSTEM_INCLUDE_DIRECTORIES", value);
  }
  // The defines that CMake would change on the way reach the compiler in a header.
  for (const auto& [languages, header] : headers) {
    const fs::path file = package_.work_folder / fmt::format("defines-{}.h", Digest::of(header).hex().substr(0, 16));
    files_[file] = (package_.driver->is_msvc() ? "" : "#pragma GCC system_header\n") + header;
    const Strings words = package_.driver->spell(CompileItem{.kind = precompiled_header, .value = list_item(file)});
    add(prefix + "COMPILE_OPTIONS", only_for(languages, "COMPILE_LANGUAGE", option_text(words)));
  }
}

void PropertyWriter::add_link_items(const std::vector<LinkItem>& items, const std::string& prefix) {
  std::optional<Strings> group;  // the feature, and the members so far
  for (const LinkItem& item : items) {
    const std::string property = prefix + std::string(property_for(item));
    const bool is_library = property.ends_with("LINK_LIBRARIES");
    if (!item.expression.empty()) {
      if (!repeats_expression(item, items)) add(property, with_target_names(item.expression, package_));
    } else if (item.kind == LinkItem::Kind::group_begin && !item.feature.empty()) {
      group = {item.feature};
    } else if (item.kind == LinkItem::Kind::group_end && group) {
      add(property, fmt::format("$<LINK_GROUP:{}>", join(*std::exchange(group, std::nullopt), ",")));
      has_group_ = true;
    } else if (const std::string text = link_text(item); !text.empty()) {
      if (group && is_library) {
        group->push_back(item.is_path() && item.feature.empty() ? replace_all(text, ",", "$<COMMA>") : text);
      } else {
        add(property, text);
      }
      if (is_library && prefix == kForUsers) ungrouped_links_.push_back(in_configuration(text));
    }
  }
}

std::string PropertyWriter::link_text(const LinkItem& item) const {
  using enum LinkItem::Kind;
  std::string text;
  if (item.kind == component) {
    text = target_name(package_, item.package, item.value);
  } else if (item.is_path()) {
    text = without_expressions(absolute(item.value));
  } else if (item.kind == library) {
    // So it is neither a keyword nor one of the project's targets.
    text = list_item(join(package_.driver->spell(LinkItem{.kind = library, .value = item.value}), ""));
  } else {
    // CMake puts a flag among the libraries on the command line as it is.
    const Strings words = package_.driver->spell(item);
    if (words.empty()) return {};
    text = item.kind == option ? option_text(words) : without_expressions(shell_text(words));
  }
  if (is_word(item.feature, "_"))
    text = fmt::format("$<LINK_LIBRARY:{},{}>", item.feature, replace_all(text, ",", "$<COMMA>"));
  if (item.role == LinkItem::Role::compile_only) text = fmt::format("$<COMPILE_ONLY:{}>", text);
  if (!item.visibility.consumers && item.kind == component) text = fmt::format("$<LINK_ONLY:{}>", text);
  return only_for(item.languages, "LINK_LANGUAGE", text);
}

void PropertyWriter::add(const std::string& property, const std::string& value) {
  properties_[property].push_back(in_configuration(value));
}

std::string PropertyWriter::in_configuration(const std::string& value) const {
  return configuration_.empty() ? value : fmt::format("$<$<CONFIG:{}>:{}>", configuration_, value);
}

std::string PropertyWriter::absolute(const std::string& path) const {
  return list_item(path == "." ? root_ : root_ / path);
}

}  // namespace stax

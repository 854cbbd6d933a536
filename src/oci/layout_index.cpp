#include "oci/layout_index.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>
#include <set>

#include "base/temporary.h"
#include "oci/descriptor_json.h"
#include "oci/image.h"

namespace stax {
namespace {

constexpr std::uint64_t kMaxIndexBytes = std::uint64_t{64} << 20U;

// Kept as JSON, so that what other tools wrote survives a rewrite. It always has a list of manifests.
Json read_index(const fs::path& file) {
  const auto text = read_file(file, kMaxIndexBytes);
  Json index = text ? parse_json(*text, file.string()) : Json{{"schemaVersion", 2}, {"mediaType", media_type::kIndex}};
  const Json& entries = member(index, "manifests");
  if (member(index, "schemaVersion") != 2 || !(entries.is_array() || entries.is_null())) {
    throw Error(ErrorKind::invalid_input, fmt::format("{} is not an OCI index", file.string()),
                "restore it, or name another folder as the layout");
  }
  if (entries.is_null()) index["manifests"] = Json::array();
  return index;
}

const Json& written_name(const Json& entry) { return member(member(entry, "annotations"), annotation::kRefName); }

// Nothing for an entry that is not named like "repository:tag", such as another tool's bare "latest".
std::optional<Reference> name_of(const Json& entry) {
  const Json& name = written_name(entry);
  if (!name.is_string()) return std::nullopt;
  try {
    Reference reference = Reference::parse(name.get<std::string>());
    if (!Tag::is_valid(reference.selector)) return std::nullopt;
    reference.digest.reset();
    return reference;
  } catch (const Error&) {
    return std::nullopt;
  }
}

const Descriptor* wanted_for(const LayoutTags& tags, const Reference& name) {
  const auto of_repository = tags.find(name.repository);
  if (of_repository == tags.end()) return nullptr;
  const auto found = of_repository->second.find(Tag::parse(name.selector));
  return found == of_repository->second.end() ? nullptr : &found->second;
}

}  // namespace

LayoutTags read_layout_tags(const fs::path& file) {
  const Json index = read_index(file);
  LayoutTags tags;
  for (const Json& entry : member(index, "manifests")) {
    if (const auto name = name_of(entry)) {
      const std::string where = fmt::format("the entry for {} in {}", name->str(), file.string());
      tags[name->repository].emplace(Tag::parse(name->selector), read_descriptor(entry, where));
    }
  }
  return tags;
}

void set_layout_tags(const fs::path& file, const LayoutTags& tags) {
  Json index = read_index(file);
  Json& entries = index["manifests"];
  // Entries of one name, or of none, keep their order: among them the first match wins.
  std::multimap<Json, Json> by_name;
  std::set<const Descriptor*> present;
  for (const Json& entry : entries) {
    const auto name = name_of(entry);
    if (const Descriptor* wanted = name ? wanted_for(tags, *name) : nullptr) {
      if (member(entry, "digest") != wanted->digest.str()) continue;
      present.insert(wanted);
    }
    by_name.emplace(written_name(entry), entry);
  }
  for (const auto& [repository, of_repository] : tags) {
    for (const auto& [tag, wanted] : of_repository) {
      if (present.contains(&wanted)) continue;
      const std::string name = Reference{.repository = repository, .selector = tag.str()}.str();
      Descriptor entry = wanted;
      entry.annotations.emplace(annotation::kRefName, name);
      by_name.emplace(name, write_descriptor(entry));
    }
  }
  entries.clear();
  for (auto& [name, entry] : by_name) entries.push_back(std::move(entry));
  if (const std::string text = pretty_json(index); read_file(file) != text) replace_file(file, text);
}

}  // namespace stax

#include "compile/object_index.h"

#include <stax/digest.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/file_search.h"
#include "base/json.h"
#include "base/temporary.h"
#include "base/text.h"
#include "toolchain/archive_members.h"
#include "toolchain/binary_format.h"

namespace stax {
namespace {

constexpr const char* kIndexFile = "index.json";

// Gives `visit` the bytes of each object in a result, alone or in a library. False if it cannot read a library.
bool visit_objects(const fs::path& result, const std::function<void(const std::string& bytes)>& visit) {
  bool is_whole = true;
  for (const std::string& name : list_tree(result)) {
    const fs::path file = result / name;
    if (fs::is_symlink(file)) continue;
    if (is_object(file)) visit(read_file(file).value_or(""));
    const auto visit_member = [&](const ArchivedObject& member) {
      visit(read_part(file, member.offset, member.size));
      return true;
    };
    if (!visit_members(file, visit_member) && is_archive(file)) is_whole = false;
  }
  return is_whole;
}

}  // namespace

void ObjectIndex::add(const Launch& launch, InputHasher& inputs, const MovingFolders& moving) {
  // A configure removes the objects of its checks.
  if (launch.objects.empty() || launch.headers.empty() || !fs::exists(launch.headers.front())) return;
  hashes_.insert(launch.object_hashes.at(0));
  reused_ += launch.reused_objects.size();
  const InputHasher::Time start(
      std::chrono::duration_cast<InputHasher::Time::duration>(std::chrono::duration<double>(launch.start)));
  Object object{launch.objects.front(), launch.object_hashes.front(), inputs.of(launch.headers, launch, start)};
  if (object.inputs.empty()) return;
  for (const std::string& header : launch.headers)
    object.headers.push_back(
        header_numbers_.try_emplace(moving.portable(header), header_numbers_.size()).first->second);
  objects_[launch.commands.at(0)] = std::move(object);
}

bool ObjectIndex::keep_in(const fs::path& result) const {
  const fs::path folder = result / kObjectsFolder;
  remove_tree(folder);
  std::set<std::string> in_result;
  const bool is_whole =
      visit_objects(result, [&](const std::string& bytes) { in_result.insert(Digest::of(bytes).hex()); });

  // The order of the launches differs from build to build, and the result should not.
  Strings headers;
  std::vector<std::size_t> numbers(header_numbers_.size());
  for (const auto& [header, number] : header_numbers_) {
    numbers[number] = headers.size();
    headers.push_back(header);
  }
  Json objects = Json::object();
  for (auto [command, object] : objects_) {
    if (!in_result.contains(object.hash)) {
      if (!fs::is_regular_file(object.file) || hash_of_object(object.file) != object.hash) continue;
      create_folders(folder);
      if (!fs::exists(folder / object.hash)) fs::copy_file(object.file, folder / object.hash);
    }
    for (std::size_t& number : object.headers) number = numbers[number];
    objects[command] = {{"hash", object.hash}, {"inputs", object.inputs}, {"headers", object.headers}};
  }
  if (!objects.empty() && std::ranges::all_of(headers, is_utf8))
    update_file(folder / kIndexFile, compact_json({{"headers", headers}, {"objects", objects}}));
  return is_whole && std::ranges::includes(hashes_, in_result);
}

void ObjectIndex::unpack(const fs::path& result, const fs::path& folder) try {
  const auto text = read_file(result / kObjectsFolder / kIndexFile);
  if (!text) return;
  create_folders(folder);
  const auto add = [&](const std::string& bytes) {
    const fs::path file = folder / Digest::of(bytes).hex();
    FileHandle::open(file, OpenMode::truncate).write_all(bytes, file);
  };
  static_cast<void>(visit_objects(result, add));
  for (const std::string& name : list_folder(result / kObjectsFolder)) {
    if (name != kIndexFile) add(read_file(result / kObjectsFolder / name).value_or(""));
  }
  const Json index = Json::parse(*text);
  for (const auto& [command, object] : index.at("objects").items()) {
    EarlierObject earlier{.hash = object.at("hash"), .inputs = object.at("inputs")};
    for (const std::size_t number : object.at("headers")) earlier.headers.push_back(index.at("headers").at(number));
    if (is_word(command, "") && is_word(earlier.hash, "")) earlier.write(folder, command);
  }
} catch (const Json::exception&) {
  return;  // The objects that are missing are compiled.
}

}  // namespace stax

#include "audit/osv_folder.h"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "audit/matching.h"

namespace stax {
namespace {

constexpr std::uint64_t kMaxRecordBytes = std::uint64_t{64} << 20U;

std::vector<fs::path> record_files(const fs::path& folder) {
  std::vector<fs::path> files;
  std::error_code error;
  for (fs::recursive_directory_iterator entry(folder, error), end; !error && entry != end; entry.increment(error)) {
    if (entry->path().extension() == ".json" && !entry->is_directory()) files.push_back(entry->path());
  }
  if (error) throw io_error("read", folder, error.value());
  if (files.empty()) {
    throw Error(ErrorKind::invalid_input, fmt::format("there is no OSV record (*.json) under {}", folder.string()),
                "unpack OSV's all.zip there");
  }
  std::ranges::sort(files);
  return files;
}

}  // namespace

std::vector<AdvisoryLookup> search_osv_folder(const fs::path& folder, std::span<const Upstream> upstreams) {
  std::vector<AdvisoryLookup> lookups;
  for (const Upstream& upstream : upstreams)
    lookups.push_back({.gap = upstream.gap.empty() ? kUntracked : upstream.gap});
  const UpstreamIndex index(upstreams);
  for (const fs::path& file : record_files(folder)) {
    try {
      const Json record = parse_json(read_file(file, kMaxRecordBytes).value_or(""), "the record");
      const auto advisory = read_advisory(record);
      if (!advisory) continue;
      for (const std::size_t place : index.named_by(record)) {
        AdvisoryLookup& lookup = lookups[place];
        if (apply_record(record, *advisory, upstreams[place], lookup) && lookup.gap == kUntracked) lookup.gap.clear();
      }
    } catch (const Error& error) {
      throw error.within("in " + file.string());
    }
  }
  return lookups;
}

}  // namespace stax

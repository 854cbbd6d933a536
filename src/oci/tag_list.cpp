#include "oci/tag_list.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>
#include <set>

#include "base/json.h"
#include "oci/refusal.h"

namespace stax {
namespace {

constexpr int kMaxTagPages = 1000;
constexpr std::size_t kMaxTags = 500'000;
constexpr std::size_t kTagsPerPage = 1000;  // the most that ECR takes

struct TagPage {
  std::size_t size = 0;
  std::string last;
  bool has_news = false;

  // A registry may have a lower limit than the one asked for. Those are round numbers.
  [[nodiscard]] bool may_be_full() const { return size <= kTagsPerPage && size % 50 == 0; }
};

TagPage collect_tags(const WholeResponse& answer, std::string_view action, std::set<Tag>& tags) {
  const Json document = Json::parse(answer.bytes, nullptr, /*allow_exceptions=*/false);
  const Json& names = member(document, "tags");
  if (!document.contains("tags") || !(names.is_array() || names.is_null())) {
    throw senseless_answer(answer.response, action, "is not a list of tags");
  }
  TagPage page{.size = names.size()};
  // Some registries list digests, or null, among the tags.
  for (const Json& name : names) {
    if (!name.is_string()) continue;
    page.last = name.get<std::string>();
    if (Tag::is_valid(page.last) && tags.insert(Tag::parse(page.last)).second) page.has_news = true;
  }
  return page;
}

}  // namespace

std::vector<Tag> read_tag_list(const Url& address, std::string_view action,
                               const std::function<WholeResponse(const Url&)>& fetch) {
  const Url first = address.with_parameter("n", std::to_string(kTagsPerPage));
  std::set<Tag> tags;
  WholeResponse answer = fetch(first);
  for (int pages = 1;; ++pages) {
    const TagPage page = collect_tags(answer, action, tags);
    const HttpResponse& response = answer.response;
    const auto link = next_link(response.headers.get("link"));
    if (!link && !(page.has_news && page.may_be_full())) return {tags.begin(), tags.end()};
    if (pages == kMaxTagPages || tags.size() > kMaxTags) {
      throw senseless_answer(response, action,
                             fmt::format("goes on beyond the limit of {} pages or {} tags", kMaxTagPages, kMaxTags));
    }
    const Url after_last = first.with_parameter("last", page.last);
    const Url next = link ? response.url.resolve(*link) : after_last;
    if (link && next.origin() != response.url.origin())
      throw senseless_answer(response, action, "continues at " + next.origin());
    try {
      answer = fetch(next);
    } catch (const Error& error) {
      // Artifactory leaves a part of the repository's name out of its links.
      if (error.kind() != ErrorKind::absent || !link || !page.has_news) throw;
      answer = fetch(after_last);
    }
  }
}

}  // namespace stax

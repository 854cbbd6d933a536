// Input: the value of a Link field.
#include "fuzz.h"
#include "net/headers.h"
#include "net/url.h"

void stax::fuzz(std::string_view input) {
  require(next_link("</before>; title=" + http_quoted(input) + ", </after>; rel=next") == "/after",
          "quoted text stays text");
  const auto link = next_link(input);
  if (!link) return;
  require(input.find(*link + '>') != std::string_view::npos, "the address is one that the field holds");
  require(next_link("</before>; rel=prev, " + std::string(input)) == link, "another link in front changes nothing");

  const Url page = Url::parse("https://registry.test/v2/a/tags/list?n=1");
  const auto next = unless_refused([&] { return page.resolve(*link); });
  if (!next) return;
  require(next->authority().find_first_of("@/?#\\ ") == std::string::npos, "its host is only a host");
  require(Url::parse(next->str()).origin() == next->origin(), "the origin that is checked is the one that is asked");
}

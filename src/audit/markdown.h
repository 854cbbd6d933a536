#pragma once

#include <string>
#include <string_view>

namespace stax {

// A code span of one line, cut short if the text is long. Escapes would not do, since hosts look for mentions, issue
// numbers and addresses after they have rendered the Markdown, everywhere but in code.
[[nodiscard]] std::string code_span(std::string_view text);
// The same for a cell of a table, which a '|' would end even there.
[[nodiscard]] std::string code_span_in_cell(std::string_view text);

}  // namespace stax

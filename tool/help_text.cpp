#include "help_text.h"

#include "base/text.h"

namespace stax::tool {
namespace {

constexpr std::size_t kLeastRoom = 40;  // for a description beside its name
constexpr std::size_t kIndentBelow = 6;

// Goes on from `line`, which ends where the words start.
std::string wrapped(std::string line, std::string_view words, std::size_t columns) {
  const std::string indent(line.size(), ' ');
  std::string text;
  for (const std::string_view word : split(words, ' ')) {
    if (line.size() > indent.size() && line.size() + 1 + word.size() > columns) {
      text.append(line).append("\n");
      line = indent;
    }
    line.append(line.size() > indent.size() ? " " : "").append(word);
  }
  return text + line;
}

std::string fitted(std::string_view line, std::size_t columns) {
  const std::size_t start = line.find_first_not_of(' ');
  if (start == line.npos || line.substr(start).starts_with("stax ") || line.starts_with("Example"))
    return std::string(line);
  const std::size_t gap = line.find("  ", start);
  const std::size_t description = line.find_first_not_of(' ', gap);
  if (description == line.npos)
    return wrapped(std::string(start > 2 && columns < start + kLeastRoom ? kIndentBelow : start, ' '), trim(line),
                   columns);
  if (columns >= description + kLeastRoom)
    return wrapped(std::string(line.substr(0, description)), line.substr(description), columns);
  return std::string(line.substr(0, gap)) + '\n' +
         wrapped(std::string(kIndentBelow, ' '), line.substr(description), columns);
}

}  // namespace

std::string fitted_to_terminal(std::string_view help, StandardStream stream) {
  const std::optional<std::size_t> columns = terminal_columns(stream);
  if (!columns) return std::string(help);
  std::vector<std::string> lines;
  for (const std::string_view line : split(help, '\n')) lines.push_back(fitted(line, *columns));
  return join(lines, "\n");
}

}  // namespace stax::tool

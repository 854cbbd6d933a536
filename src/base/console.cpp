#include "base/console.h"

#include <cstdio>

namespace stax {

std::string read_standard_input(std::size_t limit) {
  std::string text;
  for (int c = 0; text.size() <= limit && (c = std::getchar()) != EOF;) text += static_cast<char>(c);
  return text;
}

}  // namespace stax

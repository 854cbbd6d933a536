#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

// The standard streams, and the terminal that they may lead to. All text is UTF-8.
namespace stax {

enum class StandardStream : std::uint8_t { input, output, errors };

[[nodiscard]] bool is_terminal(StandardStream stream);
// Whether it is a terminal that takes colours and moves of the cursor. Windows has to be asked to.
[[nodiscard]] bool enable_escapes(StandardStream stream);
// Nothing unless it is a terminal that tells.
[[nodiscard]] std::optional<std::size_t> terminal_columns(StandardStream stream);

// It does not buffer. False, with errno set, if it fails.
bool write_to(StandardStream stream, std::string_view text);
// Up to the end, but it stops once it has more than `limit` bytes.
[[nodiscard]] std::string read_standard_input(std::size_t limit = SIZE_MAX);

enum class Echo : std::uint8_t { on, off };
// Shows the prompt, and reads one line from the terminal, of at most `limit` bytes and one more. Nothing if the user
// interrupts.
[[nodiscard]] std::optional<std::string> ask_on_terminal(std::string_view prompt, Echo echo, std::size_t limit);

}  // namespace stax

#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"
#include "commands.h"

namespace stax::tool {
namespace {

constexpr std::string_view kManDescription = R"(.SH DESCRIPTION
.B stax
resolves the packages that
.I stax.yaml
declares, pins them in
.IR stax.lock ,
and fetches them into a cache that all projects share.
CMake and Bazel get the same targets from those two files.
.PP
Commands look for
.I stax.yaml
in the current folder and its parents.
Results go to standard output, and all else to standard error.
)";

constexpr std::string_view kManSeeAlso = R"(.SH SEE ALSO
The manual is installed with this page, in
.IR share/doc/stax/docs .
There,
.I reference/commands.md
lists the environment variables and the exit codes.
)";

// Text that roff prints as it is, also at the start of a line.
std::string roff(std::string_view text) {
  std::string escaped = "\\&";
  for (const char c : text) {
    switch (c) {
      case '\\':
        escaped += "\\e";
        break;
      case '-':
        escaped += "\\-";
        break;
      case '\'':
        escaped += "\\(aq";
        break;
      case '`':
        escaped += "\\(ga";
        break;
      case '^':
        escaped += "\\(ha";
        break;
      case '~':
        escaped += "\\(ti";
        break;
      case '\n':
        escaped += "\n\\&";
        break;
      default:
        escaped += c;
    }
  }
  return escaped;
}

std::string roff_bold(std::string_view text) { return fmt::format("\\fB{}\\fR", roff(text)); }
std::string roff_italic(std::string_view text) { return fmt::format("\\fI{}\\fR", roff(text)); }

std::string man_item(std::string_view term, std::string_view help) {
  return fmt::format(".TP\n{}\n{}\n", term, roff(help));
}

std::string man_option(const CommandOutline::Option& option) {
  std::string term = roff_bold(join(option.names, ", "));
  if (option.takes_value) {
    term += ' ' + roff_italic(option.placeholder);
  } else if (!option.placeholder.empty()) {
    term += fmt::format("[={}]", roff_italic(option.placeholder));
  }
  return man_item(term, option.help);
}

std::string man_synopsis(const CommandOutline& command, const std::string& words) {
  std::string line = fmt::format("{} [{}]", roff_bold(words), roff_italic("OPTIONS"));
  if (!command.commands.empty()) line += ' ' + roff_italic("COMMAND");
  for (const auto& argument : command.arguments) {
    const std::string name = roff_italic(argument.name) + (argument.repeats ? "..." : "");
    line += argument.required ? ' ' + name : " [" + name + ']';
  }
  return line + '\n';
}

// Each command below `parent`, without the options that `root` has too.
std::string man_commands(const CommandOutline& parent, const std::string& parent_words, const CommandOutline& root) {
  std::string text;
  for (const CommandOutline& command : parent.commands) {
    const std::string words = parent_words + ' ' + command.name;
    text += fmt::format(".SS {}\n{}.PP\n{}.\n", roff(words), man_synopsis(command, words), roff(command.summary));
    for (const auto& argument : command.arguments) text += man_item(roff_italic(argument.name), argument.help);
    for (const auto& option : command.options) {
      if (std::ranges::count(root.options, option.names, &CommandOutline::Option::names) == 0) {
        text += man_option(option);
      }
    }
    text += fmt::format(".PP\nExample: {}\n", roff_bold(command.example));
    text += man_commands(command, words, root);
  }
  return text;
}

// It has no date, so that a build gives the same bytes on any day.
std::string man_page(const CommandOutline& root) {
  std::string text = fmt::format(".TH STAX 1 \"\" \"stax {}\" \"User Commands\"\n.nh\n.ad l\n", STAX_VERSION);
  text += fmt::format(".SH NAME\n{} \\- {}\n", root.name, roff(root.summary));
  text += ".SH SYNOPSIS\n" + man_synopsis(root, root.name);
  text += kManDescription;
  text += ".SH OPTIONS\n";
  for (const auto& option : root.options) text += man_option(option);
  text += ".SH COMMANDS\n" + man_commands(root, root.name, root);
  text += kManSeeAlso;
  return text;
}

}  // namespace

void declare_man_page(CommandSpec& stax) {
  stax.hidden_command("man-page", "Print the man page").runs([stax](Invocation& invocation) {
    invocation.terminal.print_verbatim(man_page(stax.outline()));
    return 0;
  });
}

}  // namespace stax::tool

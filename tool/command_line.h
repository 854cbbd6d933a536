#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "project/project.h"
#include "terminal.h"

// NOLINTNEXTLINE(readability-identifier-naming)
namespace CLI {
class App;
}

namespace stax::tool {

// What a command is given when it runs.
struct Invocation {
  Terminal& terminal;
  Context& context;
  bool json = false;
};

// What --help knows of a command, for shell completion and the man page.
struct CommandOutline {
  struct Option {
    Strings names;  // with their dashes
    std::string help;
    std::string placeholder;  // for its value, which is optional unless `takes_value`
    bool takes_value = false;
  };

  struct Argument {
    std::string name;
    std::string help;
    bool required = false;
    bool repeats = false;
  };

  std::string name;
  std::string summary;
  std::string example;
  std::vector<Argument> arguments;
  std::vector<Option> options;
  std::vector<CommandOutline> commands;
};

// The flags that many commands share.
struct CommonFlags {
  std::string folder;
  bool quiet = false;
  bool verbose = false;
  bool json = false;
  Settings settings;
};

// Declares one command. It keeps CLI11, which is slow to compile, in one file.
class CommandSpec {
 public:
  using Action = std::function<int(Invocation&)>;  // returns the exit code

  struct Shared {
    CommonFlags flags;
    Action chosen;
  };

  CommandSpec(CLI::App& app, Shared& shared) : app_(&app), shared_(&shared) {}

  [[nodiscard]] CommandSpec command(const std::string& name, const std::string& summary, const std::string& example);
  // One that only build files call, and that --help does not list.
  [[nodiscard]] CommandSpec hidden_command(const std::string& name, const std::string& summary);

  CommandSpec& flag(const std::string& names, bool& value, const std::string& help);
  CommandSpec& flag(const std::string& names, std::function<void()> when_given, const std::string& help);
  // `names` without dashes declares a positional argument. `parse` may throw Error.
  CommandSpec& option(const std::string& names, const std::string& placeholder,
                      std::function<void(const std::string&)> parse, const std::string& help);
  CommandSpec& option(const std::string& names, const std::string& placeholder, std::string& value,
                      const std::string& help);
  CommandSpec& list(const std::string& names, const std::string& placeholder, Strings& values, const std::string& help);
  // --name or --name=VALUE, any number of times; the bare form gives an empty string.
  CommandSpec& flag_with_value(const std::string& name, const std::string& placeholder, Strings& values,
                               const std::string& help);
  CommandSpec& required(const std::string& name);
  CommandSpec& excludes(const std::string& name, const std::string& other);

  CommandSpec& reports();        // --json
  CommandSpec& uses_registry();  // --layout, --no-layout, --offline, -j

  void runs(Action action);

  [[nodiscard]] CommandOutline outline() const;

 private:
  CLI::App* app_;
  Shared* shared_;
};

struct Declaration {
  std::string_view command;  // a run that names it declares no other; empty if that would not do
  void (*declare)(CommandSpec&);
  bool passes_words_on = false;  // to another program, unless the first is one of its own flags
};

// Parses the arguments and runs the command that they name. Returns the exit code.
int run_command_line(const Strings& arguments, const std::string& version, std::span<const Declaration> declarations);

// A platform with its architecture, as the value of --platform.
[[nodiscard]] Platform parse_whole_platform(const std::string& text);
// A whole number of at least `least`, as the value of `option`.
[[nodiscard]] std::size_t parse_count(const std::string& text, std::string_view option, std::size_t least);

}  // namespace stax::tool

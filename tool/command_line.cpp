#include "command_line.h"

#include <fmt/core.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <array>
#include <charconv>
#include <sstream>

#include "base/text.h"
#include "help_text.h"

namespace stax::tool {
namespace {

// CLI11 reports a bare flag as this.
constexpr std::string_view kBareFlag = "\x01";
constexpr std::string_view kExampleHeading = "Example:\n  ";

// What other tools call our commands.
constexpr auto kOtherCommands =
    std::to_array<std::pair<std::string_view, std::string_view>>({{"clean", "cache clean"},
                                                                  {"fetch", "build"},
                                                                  {"get", "add"},
                                                                  {"info", "inspect"},
                                                                  {"list", "tree"},
                                                                  {"lock", "build"},
                                                                  {"ls", "tree"},
                                                                  {"new", "init"},
                                                                  {"publish", "push"},
                                                                  {"pull", "build"},
                                                                  {"rm", "remove"},
                                                                  {"run", "exec"},
                                                                  {"show", "inspect"},
                                                                  {"sync", "build"},
                                                                  {"uninstall", "remove"},
                                                                  {"upgrade", "update"},
                                                                  {"licences", "licenses"},
                                                                  {"version", "--version"}});

bool takes_value(const CLI::Option& option) { return option.get_items_expected_min() > 0; }

class HelpFormatter : public CLI::Formatter {
 public:
  // A flag with an optional value is --name[=VALUE], where CLI11 would print kBareFlag.
  std::string make_option_name(const CLI::Option* option, bool positional) const override {
    return replace_all(Formatter::make_option_name(option, positional), fmt::format("{{{}}}", kBareFlag),
                       fmt::format("[={}]", option->get_type_name()));
  }
  // Only the value's placeholder: the usage line shows what is required, and an error what does not go together.
  std::string make_option_opts(const CLI::Option* option) const override {
    return option->nonpositional() && takes_value(*option) ? ' ' + option->get_type_name() : "";
  }
};

void add_common_flags(CLI::App& app, CommonFlags& flags) {
  app.add_option("-C", flags.folder, "Run as if started in this folder")->type_name("DIR");
  app.add_flag("-q,--quiet", flags.quiet, "Print only results and errors");
  app.add_flag("-v,--verbose", flags.verbose, "Also print each request");
}

// Declaring every command costs more than most runs do, and only help and suggestions need them all.
std::span<const Declaration> needed_for(const Strings& words, std::span<const Declaration> all) {
  for (std::size_t i = 1; i < words.size(); ++i) {
    const std::string_view word = words[i];
    if (word == "--version" && words.size() == 2) return {};
    if (word == "-C") {
      ++i;
    } else if (!word.starts_with('-')) {
      const auto named = std::ranges::find(all, word, &Declaration::command);
      return word.empty() || named == all.end() ? all : std::span(named, 1);
    } else if (word != "-q" && word != "--quiet" && word != "-v" && word != "--verbose") {
      break;
    }
  }
  return all;
}

const CLI::App* innermost_command(const CLI::App* app) {
  const auto chosen = app->get_subcommands();
  return chosen.empty() ? app : innermost_command(chosen.front());
}

bool is_listed(const CLI::App* command) { return !command->get_group().empty(); }

std::string full_name(const CLI::App& app) {
  return app.get_parent() == nullptr ? app.get_name() : full_name(*app.get_parent()) + ' ' + app.get_name();
}

Error usage_error(const CLI::App& root, const CLI::ParseError& error) {
  const CLI::App& app = *innermost_command(&root);
  const Strings extras = app.remaining();
  Strings known;
  if (!extras.empty() && extras.front().starts_with("--")) {
    for (const CLI::Option* option : app.get_options()) {
      for (const std::string& name : option->get_lnames()) known.push_back("--" + name);
    }
    return unknown_name("option", split_once(extras.front(), '=').first, known);
  }
  for (const CLI::App* command : app.get_subcommands(is_listed)) {
    known.push_back(command->get_name());
  }
  if (!extras.empty() && !known.empty()) {
    Error unknown = unknown_name("command", extras.front(), known);
    const auto* other = std::ranges::find(kOtherCommands, extras.front(), [](const auto& pair) { return pair.first; });
    if (&app != &root || other == kOtherCommands.end()) return unknown;
    return {unknown.kind(), unknown.cause(), fmt::format("did you mean {}?", other->second)};
  }
  return {ErrorKind::invalid_input, error.what(), fmt::format("see `{} --help`", full_name(app))};
}

void require_command(const CLI::App& app, const std::string& name) {
  Strings known;
  for (const CLI::App* command : app.get_subcommands(is_listed)) known.push_back(command->get_name());
  if (std::ranges::count(known, name) == 0) throw unknown_name("command", name, known);
}

CommandOutline::Option option_outline(const CLI::Option& option) {
  Strings names;
  for (const std::string& name : option.get_snames()) names.push_back('-' + name);
  for (const std::string& name : option.get_lnames()) names.push_back("--" + name);
  return {.names = names,
          .help = option.get_description(),
          .placeholder = option.get_type_name(),
          .takes_value = takes_value(option)};
}

CommandOutline::Argument argument_outline(const CLI::Option& option) {
  return {.name = to_upper(option.get_name()),
          .help = option.get_description(),
          .required = option.get_required(),
          .repeats = option.get_expected_max() > 1};
}

CommandOutline outline_of(const CLI::App& app) {
  CommandOutline outline{.name = app.get_name(),
                         .summary = app.get_description(),
                         .example = replace_all(app.get_footer(), kExampleHeading, "")};
  for (const CLI::Option* option : app.get_options()) {
    if (option->nonpositional()) {
      outline.options.push_back(option_outline(*option));
    } else {
      outline.arguments.push_back(argument_outline(*option));
    }
  }
  for (const CLI::App* command : app.get_subcommands(is_listed)) outline.commands.push_back(outline_of(*command));
  return outline;
}

// So that the other program's flags need no "--" before them.
void end_own_flags(Strings& words, std::string_view command) {
  const auto name = std::ranges::find(words, command);
  if (name == words.end() || std::next(name) == words.end()) return;
  const std::string& first = *std::next(name);
  if (first != "--" && first != "--help" && first != "-h" && first != "--print-include")
    words.insert(std::next(name), "--");
}

int run(CLI::App& app, Strings words, CommandSpec::Shared& shared, Terminal& terminal, Environment environment) {
  // CLI11 takes them from the back.
  std::ranges::reverse(words);
  if (!words.empty() && words.back() == "help") {
    words.pop_back();
    if (!words.empty() && !words.back().starts_with('-')) require_command(app, words.back());
    words.insert(words.begin(), "--help");
  }
  try {
    app.parse(words);
  } catch (const CLI::Success& request) {
    std::ostringstream text;
    const int code = app.exit(request, text);
    terminal.print_verbatim(fitted_to_terminal(text.str(), StandardStream::output));
    return code;
  } catch (const CLI::ParseError& error) {
    throw usage_error(app, error);
  }
  if (!shared.chosen) {
    terminal.notice(fitted_to_terminal(app.help(), StandardStream::errors));
    return 1;
  }
  const CommonFlags& flags = shared.flags;
  terminal.set_verbosity(flags.quiet, flags.verbose);
  if (!flags.folder.empty()) {
    if (!fs::is_directory(flags.folder))
      throw Error(ErrorKind::invalid_input, "-C: there is no folder " + flags.folder);
    fs::current_path(flags.folder);
  }
  Context context{.environment = std::move(environment), .reporter = terminal, .settings = flags.settings};
  Invocation invocation{.terminal = terminal, .context = context, .json = flags.json};
  return shared.chosen(invocation);
}

// An error about such an argument would quote it.
void refuse_private_keys(const Strings& arguments) {
  for (const std::string_view argument : arguments) {
    if (argument == "--") return;
    if (argument.find("PRIVATE KEY-----") == std::string_view::npos) continue;
    throw Error(ErrorKind::invalid_input, "an argument holds a private key, which other users of this machine can see",
                "give the name of its file");
  }
}

}  // namespace

CommandSpec CommandSpec::command(const std::string& name, const std::string& summary, const std::string& example) {
  CLI::App* app = app_->add_subcommand(name, summary);
  app->group("Commands")->footer(std::string(kExampleHeading) + example);
  add_common_flags(*app, shared_->flags);
  return {*app, *shared_};
}

CommandSpec CommandSpec::hidden_command(const std::string& name, const std::string& summary) {
  CommandSpec spec = command(name, summary, "");
  spec.app_->group("")->footer("");
  return spec;
}

CommandSpec& CommandSpec::flag(const std::string& names, bool& value, const std::string& help) {
  app_->add_flag(names, value, help);
  return *this;
}

CommandSpec& CommandSpec::flag(const std::string& names, std::function<void()> when_given, const std::string& help) {
  app_->add_flag_callback(names, std::move(when_given), help);
  return *this;
}

CommandSpec& CommandSpec::option(const std::string& names, const std::string& placeholder,
                                 std::function<void(const std::string&)> parse, const std::string& help) {
  // An unset shell variable must not pass for "use the default".
  const auto refuse_empty = [names, parse = std::move(parse)](const std::string& text) {
    if (text.empty()) throw Error(ErrorKind::invalid_input, names + " is empty", "give it a value, or leave it out");
    parse(text);
  };
  app_->add_option_function<std::string>(names, refuse_empty, help)->type_name(placeholder);
  return *this;
}

CommandSpec& CommandSpec::option(const std::string& names, const std::string& placeholder, std::string& value,
                                 const std::string& help) {
  return option(names, placeholder, [&value](const std::string& text) { value = text; }, help);
}

CommandSpec& CommandSpec::list(const std::string& names, const std::string& placeholder, Strings& values,
                               const std::string& help) {
  // CLI11 would split a word such as "[a,b]" in a positional list, so the words after the first are taken unparsed.
  const bool positional = !names.starts_with('-');
  const auto keep = [&values, positional, app = app_](const Strings& given) {
    values = given;
    const Strings rest = positional ? app->remaining() : Strings{};
    if (rest.empty()) return true;
    const bool marked = rest.front() == "--";
    if (!marked && rest.front().starts_with('-')) throw CLI::ExtrasError(rest);
    values.insert(values.end(), rest.begin() + (marked ? 1 : 0), rest.end());
    return true;
  };
  CLI::Option* option = app_->add_option(names, CLI::callback_t(keep), help)->type_name(placeholder)->take_all();
  if (positional) {
    option->expected(1, CLI::detail::expected_max_vector_size);
    app_->allow_extras();
  }
  return *this;
}

CommandSpec& CommandSpec::flag_with_value(const std::string& name, const std::string& placeholder, Strings& values,
                                          const std::string& help) {
  app_->add_flag(fmt::format("{}{{{}}}", name, kBareFlag), help)
      ->take_all()
      ->each([&values, name](const std::string& value) { values.push_back(value == kBareFlag ? "" : value); })
      ->type_name(placeholder);
  return *this;
}

CommandSpec& CommandSpec::required(const std::string& name) {
  app_->get_option(name)->required();
  return *this;
}

CommandSpec& CommandSpec::excludes(const std::string& name, const std::string& other) {
  app_->get_option(name)->excludes(app_->get_option(other));
  return *this;
}

CommandSpec& CommandSpec::reports() { return flag("--json", shared_->flags.json, "Print the result as JSON"); }

CommandSpec& CommandSpec::uses_registry() {
  Settings& settings = shared_->flags.settings;
  return option(
             "--layout", "DIR", [&](const std::string& folder) { settings.layout = folder; },
             "Use this OCI layout instead of the registries")
      .flag("--no-layout", settings.no_layout, "Use the registries, even if a layout is set")
      .excludes("--layout", "--no-layout")
      .flag("--offline", settings.offline, "Use only the cache, never the network")
      .option(
          "-j,--jobs", "N",
          [&](const std::string& text) { settings.compile_jobs = settings.jobs = parse_count(text, "-j", 1); },
          fmt::format("Fetch this many packages at once (default {}), and run this many compilers", settings.jobs));
}

void CommandSpec::runs(Action action) {
  app_->callback([shared = shared_, action = std::move(action)] { shared->chosen = action; });
}

CommandOutline CommandSpec::outline() const { return outline_of(*app_); }

int run_command_line(const Strings& arguments, const std::string& version, std::span<const Declaration> declarations) {
  Environment environment = Environment::of_this_process();
  Terminal terminal(environment);
  const auto fail = [&](const Error& error) {
    terminal.error(error);
    return error.exit_code();
  };
  try {
    refuse_private_keys(arguments);
    CLI::App app("A package manager for C and C++ builds, on any OCI registry", "stax");
    app.allow_windows_style_options(false);  // "/x" is a path
    app.formatter(std::make_shared<HelpFormatter>());
    app.set_version_flag("--version", "stax " + version);
    app.require_subcommand(0, 1);
    CommandSpec::Shared shared;
    add_common_flags(app, shared.flags);
    CommandSpec root(app, shared);
    const std::span<const Declaration> needed = needed_for(arguments, declarations);
    for (const Declaration& one : needed) one.declare(root);
    Strings words(arguments.begin() + 1, arguments.end());
    if (needed.size() == 1 && needed.front().passes_words_on) end_own_flags(words, needed.front().command);
    return run(app, std::move(words), shared, terminal, std::move(environment));
  } catch (const Error& error) {
    return fail(error);
  } catch (const fs::filesystem_error& error) {
    return fail(io_error("use", error.path1(), error.code().value()));
  } catch (const std::exception& error) {
    return fail(Error(ErrorKind::local_io, error.what()));
  }
}

Platform parse_whole_platform(const std::string& text) {
  Platform platform = Platform::parse(text);
  if (platform.architecture.empty()) {
    throw Error(ErrorKind::invalid_input, fmt::format("--platform {} names no architecture", text),
                fmt::format("write it like {}/amd64 or {}/arm64", platform.os, platform.os));
  }
  return platform;
}

std::size_t parse_count(const std::string& text, std::string_view option, std::size_t least) {
  std::uint16_t count = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), count);
  if (error != std::errc{} || end != text.data() + text.size() || count < least) {
    throw Error(ErrorKind::invalid_input,
                fmt::format("{} takes a whole number from {} up, not '{}'", option, least, text));
  }
  return count;
}

}  // namespace stax::tool

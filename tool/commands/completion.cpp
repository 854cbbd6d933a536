#include <fmt/core.h>

#include "base/text.h"
#include "commands.h"

namespace stax::tool {
namespace {

// A key press must not wait for the network.
constexpr std::string_view kListNames = "stax search --names --offline 2>/dev/null";

// Every command with the words that lead to it, such as " cache gc". The root's are empty.
void flatten(const CommandOutline& command, const std::string& path,
             std::vector<std::pair<std::string, const CommandOutline*>>& all) {
  all.emplace_back(path, &command);
  for (const CommandOutline& inner : command.commands) flatten(inner, path + ' ' + inner.name, all);
}

// Both bash and zsh read this: it sets `subcommands` and `flags` for the words in `typed`.
std::string lookup_code(const CommandOutline& root) {
  std::vector<std::pair<std::string, const CommandOutline*>> all;
  flatten(root, "", all);
  Strings paths;
  std::string cases;
  for (const auto& [path, command] : all) {
    Strings commands;
    Strings options;
    for (const CommandOutline& inner : command->commands) commands.push_back(inner.name);
    for (const auto& option : command->options) options.insert(options.end(), option.names.begin(), option.names.end());
    if (!path.empty()) paths.push_back(fmt::format("'{}'", path));
    cases += fmt::format("    '{}') subcommands='{}' flags='{}' ;;\n", path, join(commands, " "), join(options, " "));
  }
  return fmt::format(
      "  local found='' word subcommands flags\n"
      "  for word in \"${{typed[@]}}\"; do\n"
      "    case \"$found $word\" in {}) found=\"$found $word\" ;; esac\n"
      "  done\n"
      "  case $found in\n{}  esac\n"
      "  case $found in ' add'|' search') subcommands=$(echo $({})) ;; esac\n",
      join(paths, "|"), cases, kListNames);
}

std::string bash_script(const CommandOutline& root) {
  return "_stax() {\n  local typed=(\"${COMP_WORDS[@]:1:COMP_CWORD-1}\") current=${COMP_WORDS[COMP_CWORD]}\n" +
         lookup_code(root) +
         R"(  [[ $current == -* ]] && subcommands=$flags
  COMPREPLY=($(compgen -W "$subcommands" -- "$current"))
}
complete -o default -F _stax stax
)";
}

std::string zsh_script(const CommandOutline& root) {
  return "#compdef stax\n_stax() {\n  local -a typed=(\"${(@)words[2,CURRENT-1]}\")\n" + lookup_code(root) +
         R"(  [[ $PREFIX == -* ]] && subcommands=$flags
  compadd -- ${=subcommands} || _files
}
if [[ $funcstack[1] == _stax ]]; then _stax "$@"; else compdef _stax stax; fi
)";
}

std::string fish_lines(const CommandOutline& command, const std::string& condition) {
  std::string text;
  Strings names;
  for (const CommandOutline& inner : command.commands) names.push_back(inner.name);
  for (const auto& option : command.options) {
    text += fmt::format("complete -c stax -n '{}'", condition);
    for (const std::string& name : option.names)
      text += name.starts_with("--") ? " -l " + name.substr(2) : " -s " + name.substr(1);
    text += fmt::format("{} -d {}\n", option.takes_value ? " -r" : "", shell_quoted(option.help));
  }
  for (const CommandOutline& inner : command.commands) {
    text += fmt::format("complete -c stax -f -n '{}; and not __fish_seen_subcommand_from {}' -a {} -d {}\n", condition,
                        join(names, " "), inner.name, shell_quoted(inner.summary));
    text += fish_lines(inner, fmt::format("{}; and __fish_seen_subcommand_from {}", condition, inner.name));
  }
  return text;
}

// With nothing to offer, PowerShell completes the names of files.
std::string powershell_script(const CommandOutline& root) {
  std::vector<std::pair<std::string, const CommandOutline*>> all;
  flatten(root, "", all);
  std::string table;
  for (const auto& [path, command] : all) {
    Strings words;
    for (const CommandOutline& inner : command->commands) words.push_back(inner.name);
    for (const auto& option : command->options) append(words, option.names);
    table += fmt::format("    'stax{}' = '{}'\n", path, join(words, " "));
  }
  return "Register-ArgumentCompleter -Native -CommandName stax, stax.exe -ScriptBlock {\n"
         "  param($current, $command, $cursor)\n"
         "  $offers = @{\n" +
         table + R"(  }
  $found = 'stax'
  foreach ($word in $command.CommandElements) {
    if ($word.Extent.EndOffset -lt $cursor -and $offers.ContainsKey("$found $word")) { $found = "$found $word" }
  }
  $words = @($offers[$found] -split ' ')
  if ($found -in 'stax add', 'stax search') { $words += @(stax search --names --offline 2>$null) }
  $words | Where-Object { $_.StartsWith($current) -and $_.StartsWith('-') -eq $current.StartsWith('-') }
}
)";
}

std::string script_for(const std::string& shell, const CommandOutline& root) {
  if (shell == "bash") return bash_script(root);
  if (shell == "zsh") return zsh_script(root);
  if (shell == "powershell") return powershell_script(root);
  if (shell == "fish")
    return fish_lines(root, "true") +
           fmt::format("complete -c stax -n '__fish_seen_subcommand_from add search' -a '({})'\n", kListNames);
  throw unknown_name("shell", shell, Strings{"bash", "zsh", "fish", "powershell"});
}

}  // namespace

void declare_completion(CommandSpec& stax) {
  const auto shell = std::make_shared<std::string>();
  stax.command("completion", "Print a completion script for a shell", "source <(stax completion bash)")
      .option("SHELL", "", *shell, "bash, zsh, fish or powershell")
      .required("SHELL")
      .runs([shell, stax](Invocation& invocation) {
        invocation.terminal.print_verbatim(script_for(*shell, stax.outline()));
        return 0;
      });
}

}  // namespace stax::tool

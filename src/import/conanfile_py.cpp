#include "import/conanfile_py.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"
#include "import/conan_reference.h"
#include "import/python_statements.h"

namespace stax {
namespace {

constexpr const char* kComputed = "this is computed, and stax runs no Python";

// Where code runs, among the main systems.
struct Reach {
  Strings systems = main_systems();
  bool is_certain = true;  // else it also depends on something that is not known

  [[nodiscard]] Reach within(const Reach& other) const {
    Reach both{systems, is_certain && other.is_certain};
    std::erase_if(both.systems, [&](const std::string& one) { return std::ranges::count(other.systems, one) == 0; });
    return both;
  }

  [[nodiscard]] Reach negated() const {
    Reach rest{.is_certain = is_certain};
    if (is_certain) std::erase_if(rest.systems, [&](const auto& one) { return std::ranges::count(systems, one) > 0; });
    return rest;
  }
};

bool is_literal(PythonTokens tokens) { return tokens.size() == 1 && tokens[0].kind == PythonToken::Kind::literal; }

std::optional<std::string> constant_of(PythonTokens tokens) {
  const bool is_constant =
      is_literal(tokens) || (tokens.size() == 1 && (tokens[0].is("True") || tokens[0].is("False")));
  return is_constant ? std::optional(tokens[0].text) : std::nullopt;
}

bool has_true_argument(std::span<const PythonTokens> arguments, std::string_view name) {
  return std::ranges::any_of(arguments,
                             [&](PythonTokens one) { return one.size() == 3 && one[0].is(name) && one[2].is("True"); });
}

// Such as `== "Windows"` or `in ["Linux", "FreeBSD"]`.
Reach reach_of_system_test(PythonTokens test) {
  const std::size_t signs = test.size() > 2 && test[0].is("not") ? 2 : 1;
  if (test.size() <= signs || !is_listed("== != in", test[signs - 1].text)) return {.is_certain = false};
  Reach reach{.systems = {}};
  for (const PythonTokens item : items_of_display(test.subspan(signs))) {
    if (!is_literal(item)) return {.is_certain = false};
    reach.systems.push_back(item[0].text == "Macos" ? "darwin" : to_lower(item[0].text));
  }
  return signs == 2 || test[0].is("!=") ? reach.negated() : reach;
}

class RecipeReader {
 public:
  RecipeReader(const fs::path& file, Findings& findings) : file_(file), findings_(findings) {}

  void run() {
    const std::vector<PythonStatement> statements = read_python_statements(file_);
    for (const PythonStatement& statement : statements) read_statement(statement);
    apply_conan_options(options_, libraries_, findings_.omissions);
    std::ranges::move(libraries_, std::back_inserter(findings_.wanted));
  }

 private:
  struct Block {
    std::size_t indent = 0;
    std::string keyword;
    Reach reach;
    Reach otherwise;  // of an `else` that follows
  };

  [[nodiscard]] Reach reach_here() const {
    Reach reach;
    for (const Block& block : blocks_) reach = reach.within(block.reach);
    return reach;
  }

  void read_statement(const PythonStatement& statement) {
    Block before;
    for (; !blocks_.empty() && blocks_.back().indent >= statement.indent; blocks_.pop_back()) before = blocks_.back();
    PythonTokens tokens = statement.tokens;
    if (is_listed("class def if elif else for while with try except finally", tokens[0].text) &&
        tokens[0].kind == PythonToken::Kind::word) {
      const PythonTokens head = split_tokens(tokens, ":").front();
      open_block(head, statement.indent, before);
      tokens = tokens.subspan(std::min(head.size() + 1, tokens.size()));
    }
    for (const PythonTokens simple : split_tokens(tokens, ";")) read_simple_statement(simple);
  }

  void open_block(PythonTokens head, std::size_t indent, const Block& before) {
    Block block{.indent = indent, .keyword = head[0].text, .reach = {.is_certain = false}};
    block.otherwise = block.reach;
    if (block.keyword == "if" || block.keyword == "elif") {
      const Reach reached = block.keyword == "if" ? Reach{} : before.otherwise;
      const Reach holds = reach_of(head.subspan(1));
      block.reach = reached.within(holds);
      block.otherwise = reached.within(holds.negated());
    } else if (block.keyword == "else") {
      block.reach = before.otherwise;
    } else if (block.keyword == "class" || block.keyword == "def") {
      // Conan calls these, and another method may never run.
      constexpr std::string_view kHooks = "requirements build_requirements configure config_options";
      block.reach.is_certain = block.keyword == "class" || (head.size() > 1 && is_listed(kHooks, head[1].text));
    }
    blocks_.push_back(std::move(block));
  }

  // Only tests of the system and of the project's own switches are worked out.
  [[nodiscard]] Reach reach_of(PythonTokens condition) const {
    Reach reach;
    for (PythonTokens part : split_tokens(condition, "and")) {
      const bool is_negated = part.size() > 1 && part[0].is("not");
      const Reach holds = reach_of_test(part.subspan(is_negated ? 1 : 0));
      reach = reach.within(is_negated ? holds.negated() : holds);
    }
    return split_tokens(condition, "or").size() > 1 ? Reach{.is_certain = false} : reach;
  }

  [[nodiscard]] Reach reach_of_test(PythonTokens test) const {
    constexpr std::string_view kOptions = "self.options.";
    if (test[0].is("self.settings.os")) return reach_of_system_test(test.subspan(1));
    std::string option;
    if (test.size() == 1 && test[0].text.starts_with(kOptions)) option = test[0].text.substr(kOptions.size());
    const PythonTokens arguments = inside_brackets(test.subspan(1));
    if (test[0].is("self.options.get_safe") && !arguments.empty() && arguments.size() + 3 == test.size())
      option = arguments[0].text;
    const auto known = std::ranges::find(options_, option, &Setting::name);
    if (known == options_.end() || !is_listed("True False", known->value.value_or("?"))) return {.is_certain = false};
    return known->value == "True" ? Reach{} : Reach{}.negated();
  }

  void read_simple_statement(PythonTokens tokens) {
    const std::string& first = tokens[0].text;
    const bool is_attribute = !blocks_.empty() && std::ranges::count(blocks_, "def", &Block::keyword) == 0;
    if (tokens[0].is("return")) return leave_method();
    if (is_attribute && tokens.size() > 2 && (tokens[1].is("=") || tokens[1].is("+=")))
      return read_attribute(tokens[0], tokens.subspan(2));
    if (first == "self.options" && tokens.size() > 6 && is_literal(inside_brackets(tokens.subspan(1))) &&
        tokens[4].text.starts_with('.') && tokens[5].is("=")) {
      return add_option(fmt::format("{}:{}", tokens[2].text, tokens[4].text.substr(1)), tokens.subspan(6));
    }
    for (std::size_t at = 0; at < tokens.size(); ++at) {
      const auto [object, member] = split_once(tokens[at].text, '.');
      const std::string_view method = split_once(member, '.').first;
      if (tokens[at].kind == PythonToken::Kind::word && object == "self" && is_listed(kConanRequirements, method))
        read_call(tokens.subspan(at), method, at == 0);
    }
  }

  // What follows runs only where this does not.
  void leave_method() {
    const auto method = std::ranges::find(blocks_, "def", &Block::keyword);
    if (method != blocks_.end()) method->reach = method->reach.within(reach_here().negated());
  }

  void read_attribute(const PythonToken& name, PythonTokens value) {
    if (name.is("python_requires")) omit(name, "python_requires brings code, which stax does not run");
    for (const PythonTokens item : items_of_display(value)) {
      if (is_listed(kConanRequirements, name.text)) read_requirement(items_of_display(item), name.text, reach_here());
      if (name.is("default_options")) read_default_option(item);
    }
  }

  void read_default_option(PythonTokens item) {
    if (item.size() > 2 && is_literal(item.first(1)) && item[1].is(":")) {
      add_option(item[0].text, item.subspan(2));
    } else if (is_literal(item)) {
      const auto [name, value] = split_once(item[0].text, '=');
      options_.push_back({std::string(name), std::string(value), line_in(file_, item[0].line)});
    } else {
      omit(item[0], kComputed);
    }
  }

  void add_option(const std::string& name, PythonTokens value) {
    const Reach reach = reach_here();
    const bool always_holds = reach.is_certain && reach.systems == main_systems();
    options_.push_back({name, always_holds ? constant_of(value) : std::nullopt, line_in(file_, value[0].line)});
  }

  void read_call(PythonTokens call, std::string_view method, bool starts_statement) {
    const PythonTokens arguments =
        call.size() > 1 && call[1].is("(") ? inside_brackets(call.subspan(1)) : PythonTokens{};
    if (arguments.empty()) return omit(call[0], kComputed);
    const bool is_plain = starts_statement && arguments.size() + 3 == call.size();
    read_requirement(split_tokens(arguments, ","), method, reach_here().within({.is_certain = is_plain}));
  }

  void read_requirement(const std::vector<PythonTokens>& arguments, std::string_view kind, const Reach& reach) {
    if (arguments.empty()) return;
    const PythonToken& reference = arguments[0][0];
    if (!is_literal(arguments[0])) return read_computed(arguments[0]);
    WantedLibrary wanted = conan_requirement(reference.text, kind, line_in(file_, reference.line));
    if (has_true_argument(arguments, "test") || has_true_argument(arguments, "force_host_context")) {
      wanted.is_for_tests = true;
      wanted.is_tool = false;
    }
    // A group costs nothing until it is asked for, so tests are taken whatever turns them on.
    if (!wanted.is_for_tests && (!reach.is_certain || reach.systems.empty()))
      wanted.demand = WantedLibrary::Demand::conditional;
    if (has_true_argument(arguments, "override") || (arguments.size() == 2 && constant_of(arguments[1]) == "override"))
      wanted.demand = WantedLibrary::Demand::version_only;
    wanted.platforms = platforms_for(reach.systems);
    for (const PythonTokens argument : arguments) {
      if (argument[0].is("options"))
        wanted.omissions.push_back({wanted.where, wanted.name, "the options of this call are the recipe's own"});
    }
    libraries_.push_back(std::move(wanted));
  }

  // Its name may still be plain, and a private one must keep the catalogue's library out.
  void read_computed(PythonTokens reference) {
    const std::string_view name = split_once(reference[0].text, '/').first;
    const bool has_name = reference[0].kind != PythonToken::Kind::word && is_word(name, "_+.-");
    if (has_name && std::ranges::any_of(reference, [](const PythonToken& one) { return contains(one.text, "@"); })) {
      libraries_.push_back({.where = line_in(file_, reference[0].line),
                            .name = std::string(name),
                            .obstacle = "it is a private package; add it by its URL"});
    } else {
      findings_.omissions.push_back({line_in(file_, reference[0].line), has_name ? std::string(name) : "", kComputed});
    }
  }

  void omit(const PythonToken& token, std::string reason) {
    findings_.omissions.push_back({line_in(file_, token.line), "", std::move(reason)});
  }

  const fs::path& file_;
  Findings& findings_;
  std::vector<Block> blocks_;
  std::vector<WantedLibrary> libraries_;
  std::vector<Setting> options_;
};

}  // namespace

void read_conanfile_py(const fs::path& file, Findings& findings) { RecipeReader(file, findings).run(); }

}  // namespace stax

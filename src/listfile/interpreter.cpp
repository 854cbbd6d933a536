#include "listfile/interpreter.h"

#include <algorithm>
#include <utility>

#include "base/fs.h"
#include "base/text.h"

namespace stax::listfile {
namespace {

constexpr std::size_t kDeepestNesting = 100;
constexpr std::size_t kWorkOfAFile = 100;
constexpr std::size_t kLongestLoop = 1 << 20;  // in bytes

bool opens_structure(std::string_view name) {
  return name == "if" || name == "foreach" || name == "while" || name == "function" || name == "macro";
}

bool closes_structure(std::string_view name) { return name.starts_with("end") && opens_structure(name.substr(3)); }

// The index of the command that ends the part that starts at `start`, or the size if none does.
std::size_t end_of(std::span<const Invocation> block, std::size_t start, bool stop_at_else) {
  std::size_t depth = 0;
  for (std::size_t at = start + 1; at < block.size(); ++at) {
    const std::string_view name = block[at].name;
    if (depth == 0 && (closes_structure(name) || (stop_at_else && (name == "else" || name == "elseif")))) return at;
    if (opens_structure(name)) ++depth;
    if (closes_structure(name)) --depth;
  }
  return block.size();
}

// Gives a member another value for a while.
template <typename Type>
class Assigned {
 public:
  Assigned(Type& member, Type value) : member_(member), before_(std::exchange(member, value)) {}
  Assigned(const Assigned&) = delete;
  Assigned& operator=(const Assigned&) = delete;
  ~Assigned() { member_ = before_; }

 private:
  Type& member_;
  Type before_;
};

Words loop_items(const Call& call, const Variables& variables) {
  if (call.at(1) == "RANGE") return {{kUnknown}};
  if (call.at(1) != "IN") return list_items(join(call.from(1), ";"));
  std::string items;
  bool in_lists = false;
  for (const std::string& word : call.from(2)) {
    if (word == "LISTS" || word == "ITEMS") {
      in_lists = word == "LISTS";
    } else if (items.size() < kLongestLoop) {
      items += (in_lists ? variables.get(word).text : word) + ';';
    }
  }
  return list_items(items);
}

}  // namespace

std::string Interpreter::absolute(const std::string& path, const std::string& base) const {
  std::string result = (fs::path(variables_.get(base).text) / path).lexically_normal();
  if (result.size() > 1 && result.ends_with('/')) result.pop_back();
  return result;
}

void Interpreter::run_folder(const std::string& source, const std::string& binary) {
  const Variables::Scope scope(variables_, Variables::ScopeKind::ordinary);
  variables_.set("CMAKE_CURRENT_SOURCE_DIR", Value{source});
  variables_.set("CMAKE_CURRENT_BINARY_DIR", Value{binary});
  run_file(source + "/CMakeLists.txt");
}

bool Interpreter::run_module(const std::string& name) {
  const Words folders = list_items(variables_.get("CMAKE_MODULE_PATH").text);
  work_ += 10 * folders.size();
  return !gave_up() && std::ranges::any_of(folders, [&](const std::string& folder) {
    return run_file(absolute(folder + '/' + name + ".cmake"));
  });
}

bool Interpreter::run_file(const std::string& file) {
  auto known = files_.find(file);
  if (known == files_.end()) {
    work_ += kWorkOfAFile;
    const auto text = is_known(file) ? host_.read(file) : std::nullopt;
    if (!text) return false;
    work_ += text->size() / 16;
    known = files_.emplace(file, parse(*text)).first;
  }
  if (!open_files_.insert(known->first).second) return true;
  const Assigned<std::string_view> current(file_, known->first);
  const Value outer = variables_.get("CMAKE_CURRENT_LIST_DIR");
  variables_.set("CMAKE_CURRENT_LIST_DIR", Value{fs::path(file).parent_path()});
  run(known->second);
  variables_.set("CMAKE_CURRENT_LIST_DIR", outer);
  open_files_.erase(known->first);
  return true;
}

Interpreter::Flow Interpreter::run(Block block) {
  if (depth_ == kDeepestNesting) return Flow::next;
  const Assigned deeper(depth_, depth_ + 1);
  for (std::size_t at = 0; at < block.size() && !gave_up(); ++at) {
    const std::size_t start = at;
    const bool is_structure = opens_structure(block[at].name);
    if (is_structure) at = end_of(block, at, false);
    work_ += 1 + (at - start + depth_) / 8;
    const Flow flow = is_structure ? run_structure(block.subspan(start, at - start)) : run_command(block[at]);
    if (flow == Flow::probably_leave_file) run_branch(block.subspan(std::min(at + 1, block.size())), {});
    if (flow != Flow::next) return flow;
  }
  return Flow::next;
}

// Without the command that closes it.
Interpreter::Flow Interpreter::run_structure(Block structure) {
  const Invocation& head = structure.front();
  if (head.name == "if") return run_if(structure);
  if (head.name == "foreach") return run_foreach(head, structure.subspan(1));
  if (head.name == "while") return run_branch(structure.subspan(1), {.value = true});
  const Call call = expand(head);
  Function& function = functions_[to_lower(call.at(0))];
  if (!function.running) {
    function = {{call.from(1).begin(), call.from(1).end()}, structure.subspan(1), file_, head.name == "macro"};
  }
  return Flow::next;
}

Interpreter::Flow Interpreter::run_if(Block structure) {
  const UnaryTest tests = [this](std::string_view name, const Value& operand) { return test(name, operand); };
  Truth reached{.value = true, .certain = true};
  Flow likely_flow = Flow::next;
  for (std::size_t start = 0, end = 0; start < structure.size() && !gave_up(); start = end) {
    end = end_of(structure, start, true);
    const Invocation& head = structure[start];
    static_cast<void>(expand(head));  // to count its work
    const Truth holds = head.name == "else" ? Truth{true, true} : evaluate(head.arguments, variables_, tests);
    if (holds.certain && !holds.value) continue;
    const Truth taken{reached.value && holds.value, reached.certain && holds.certain};
    const Flow flow = run_branch(structure.subspan(start + 1, end - start - 1), taken);
    if (taken.value) likely_flow = flow;
    if (holds.certain) break;
    reached = {reached.value && !holds.value, false};
  }
  return likely_flow;
}

// After a jump that is not certain, what follows may still run.
Interpreter::Flow Interpreter::run_branch(Block body, Truth taken) {
  if (taken.certain) return run(body);
  const Assigned doubt(doubts_, doubts_ + 1);
  const Assigned unlikely(unlikely_, taken.value ? unlikely_ : unlikely_ + 1);
  std::optional<Variables::Scope> scope;
  if (!taken.value) scope.emplace(variables_, Variables::ScopeKind::unlikely);
  const Flow flow = run(body);
  const bool returns = flow == Flow::leave_file || flow == Flow::probably_leave_file;
  return taken.value && returns ? Flow::probably_leave_file : Flow::next;
}

Interpreter::Flow Interpreter::run_foreach(const Invocation& head, Block body) {
  const Call call = expand(head);
  Words items = loop_items(call, variables_);
  work_ += items.size();
  for (std::string& item : items) {
    const bool certain = call.certain && is_known(item);
    variables_.set(call.at(0), Value{std::move(item), certain});
    const Flow flow = run(body);
    if (flow == Flow::leave_file) return flow;
    if (flow == Flow::leave_loop || gave_up()) break;
  }
  return Flow::next;
}

Interpreter::Flow Interpreter::run_command(const Invocation& invocation) {
  const std::string& name = invocation.name;
  if (name == "return") {
    for (const std::string& variable : expand(invocation).all_after("PROPAGATE")) {
      variables_.set_in_parent(variable, variables_.get(variable));
    }
    return Flow::leave_file;
  }
  if (name == "break") return Flow::leave_loop;
  if (name == "continue") return Flow::leave_iteration;
  const Call call = expand(invocation);
  if (gave_up()) return Flow::leave_file;
  if (const auto own = functions_.find(name); own != functions_.end() && !own->second.running) {
    return run_function(own->second, call);
  }
  if (name == "include") {
    if (run_module(call.at(0))) return Flow::next;
    // A module that the project lacks is one of CMake's own.
    if (call.at(0).starts_with("Find")) host_.on_call(call);
    run_file(absolute(call.at(0)));
    return Flow::next;
  }
  // These two copy the whole of a variable that their arguments only name.
  if (name == "list" || name == "string") {
    const Value* changed = variables_.find(call.at(1));
    work_ += changed == nullptr ? 0 : changed->text.size() / 16;
  }
  apply(call, variables_);
  host_.on_call(call);
  return Flow::next;
}

Interpreter::Flow Interpreter::run_function(Function& function, const Call& call) {
  std::optional<Variables::Scope> scope;
  if (!function.is_macro) scope.emplace(variables_, Variables::ScopeKind::ordinary);
  std::vector<std::pair<std::string, std::optional<Value>>> hidden;
  const auto bind = [&](const std::string& name, std::optional<std::string> text) {
    const Value* before = variables_.find(name);
    if (function.is_macro) hidden.emplace_back(name, before != nullptr ? std::optional(*before) : std::nullopt);
    variables_.set(name, text ? std::optional(Value{std::move(*text), call.certain}) : std::nullopt);
  };
  work_ += 10 + function.parameters.size();
  for (std::size_t i = 0; i < function.parameters.size(); ++i) bind(function.parameters[i], call.at(i));
  for (std::size_t i = 0; i < 6; ++i) {
    bind("ARGV" + std::to_string(i), i < call.arguments.size() ? std::optional(call.at(i)) : std::nullopt);
  }
  bind("ARGC", std::to_string(call.arguments.size()));
  bind("ARGV", join(call.arguments, ";"));
  bind("ARGN", join(call.from(function.parameters.size()), ";"));

  const Assigned running(function.running, true);
  const Assigned current(file_, function.file);
  const Flow flow = run(function.body);
  for (; !hidden.empty(); hidden.pop_back()) variables_.set(hidden.back().first, std::move(hidden.back().second));
  return function.is_macro ? flow : Flow::next;
}

Call Interpreter::expand(const Invocation& invocation) {
  Call call{.name = invocation.name,
            .certain = doubts_ == 0,
            .likely = unlikely_ == 0,
            .file = file_,
            .line = invocation.line};
  for (const Argument& argument : invocation.arguments) {
    if (gave_up()) break;
    Value value = variables_.expand(argument);
    work_ += 1 + value.text.size() / 16;
    call.certain = call.certain && value.certain;
    if (argument.kind == Argument::Kind::unquoted) {
      std::ranges::move(list_items(value.text), std::back_inserter(call.arguments));
    } else {
      call.arguments.push_back(std::move(value.text));
    }
  }
  work_ += call.arguments.size();
  return call;
}

Truth Interpreter::test(std::string_view name, const Value& operand) {
  if (!is_known(operand.text)) return {};
  if (name == "POLICY") return {.value = true};
  if (name == "COMMAND") return {.value = functions_.contains(to_lower(operand.text))};
  if (name == "TARGET") return {.value = host_.has_target(operand.text)};
  if (name == "IS_ABSOLUTE") return {operand.text.starts_with('/'), operand.certain};
  if (name == "DEFINED") {
    const Value* value = variables_.find(operand.text);
    return {value != nullptr, value != nullptr && value->certain};
  }
  work_ += kWorkOfAFile;
  const Truth there = name == "IS_SYMLINK" ? Truth{} : host_.exists(absolute(operand.text));
  return {there.value, there.certain && operand.certain};
}

}  // namespace stax::listfile

#include "import/package_variables.h"

#include <algorithm>

#include "base/text.h"
#include "format/yaml.h"
#include "listfile/syntax.h"

namespace stax {
namespace {

struct VariableUses {
  std::set<std::string> offered;
  std::set<std::string> read;
  std::set<std::string> assigned;

  void add(const listfile::Invocation& call) {
    const std::vector<listfile::Argument>& arguments = call.arguments;
    if (arguments.empty()) return;
    const bool is_cached = call.name == "set" && std::ranges::count(arguments, "CACHE", &listfile::Argument::text) > 0;
    if (contains(call.name, "option") || is_cached) offered.insert(arguments[0].text);
    if (call.name == "set" || call.name == "foreach") assigned.insert(arguments[0].text);
    const bool is_condition = call.name == "if" || call.name == "elseif";
    for (std::size_t at = 0; at < arguments.size(); ++at) {
      const std::string& text = arguments[at].text;
      if (is_condition) read.insert(text);
      // This is how a default is given to what the user has not set.
      if (is_condition && at > 0 && is_listed("DEFINED NOT", arguments[at - 1].text)) offered.insert(text);
      if (is_listed("function macro list string file", call.name)) assigned.insert(text);
      for (std::size_t start = text.find("${"); start != std::string::npos; start = text.find("${", start + 1))
        read.insert(text.substr(start + 2, text.find('}', start) - start - 2));
    }
  }
};

}  // namespace

std::set<std::string> variables_read_by(const fs::path& folder) {
  VariableUses uses;
  for (const fs::path file : list_tree(folder)) {
    const bool is_code = file.filename() == "CMakeLists.txt" || file.extension() == ".cmake";
    if (!is_code || fs::is_symlink(folder / file) || fs::file_size(folder / file) > kMaxYamlBytes) continue;
    for (const listfile::Invocation& call : listfile::parse(decode_text(read_file(folder / file).value_or(""))))
      uses.add(call);
  }
  std::ranges::set_difference(uses.read, uses.assigned, std::inserter(uses.offered, uses.offered.end()));
  return std::move(uses.offered);
}

}  // namespace stax

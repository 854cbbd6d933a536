// Input: a CMakeLists.txt. Every file that it includes or adds has the same text.
#include "fuzz.h"
#include "listfile/interpreter.h"

namespace stax {
namespace {

class EchoHost final : public listfile::Host {
 public:
  explicit EchoHost(std::string_view text) : text_(text) { interpreter_.run_folder("/source", "/binary"); }

 private:
  std::optional<std::string> read(const std::string& /*file*/) override { return text_; }
  listfile::Truth exists(const std::string& /*path*/) override { return {}; }
  bool has_target(const std::string& /*name*/) override { return false; }

  void on_call(const listfile::Call& call) override {
    require(call.likely || !call.certain, "what is certain is likely");
    if (call.name == "add_subdirectory") interpreter_.run_folder(interpreter_.absolute(call.at(0)), "/binary");
  }

  std::string text_;
  listfile::Interpreter interpreter_{*this, 5000};
};

}  // namespace

void fuzz(std::string_view input) {
  for (const listfile::Invocation& invocation : listfile::parse(input)) {
    for (const listfile::Argument& argument : invocation.arguments) {
      require(input.substr(argument.offset).starts_with(argument.text), "an argument stands at its offset");
    }
  }
  const EchoHost host(input);
}

}  // namespace stax

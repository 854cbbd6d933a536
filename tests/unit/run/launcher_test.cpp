#include "run/launcher.h"

#include <fmt/core.h>

#include "expect_error.h"

namespace stax {
namespace {

TEST(ShellExports, PowerShellGetsEachValueAsText) {
  const std::vector<Assignment> assignments{{"A", "it's $x ’"}, {"PATH", "bin", true}};
  EXPECT_EQ(
      powershell_exports(assignments),
      fmt::format(
          "$env:A = 'it''s $x ' + [char]8217 + ''\n$env:PATH = 'bin' + $(if ($env:PATH) {{ '{}' + $env:PATH }})\n",
          kPathListSeparator));
}

TEST(ShellExports, ABatchFileExpandsNothingOfAValueAndRefusesAQuote) {
  EXPECT_EQ(cmd_exports(std::vector<Assignment>{{"A", "50% & %B%"}}), "@set \"A=50%% & %%B%%\"\r\n");
  expect_error([] { return cmd_exports(std::vector<Assignment>{{"A", "\" & calc"}}); }, ErrorKind::invalid_input,
               "A holds a quote");
}

}  // namespace
}  // namespace stax

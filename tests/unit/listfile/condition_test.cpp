#include "listfile/condition.h"

#include <gtest/gtest.h>

namespace stax::listfile {
namespace {

TEST(Condition, IsCertainOnlyIfWhatDecidesItIs) {
  Variables variables;
  variables.set("SURE", Value{"ON"});
  variables.set("GUESSED", Value{"ON", false});
  variables.set("SYSTEM", Value{"Linux"});
  for (const auto& [condition, value, certain] :
       std::vector<std::tuple<std::string, bool, bool>>{{"SURE", true, true},
                                                        {"NOT SURE", false, true},
                                                        {"UNSET", false, false},
                                                        {"SURE AND GUESSED", true, false},
                                                        {"SURE OR UNSET", true, true},
                                                        {"UNSET AND (NOT SURE)", false, true},
                                                        {"SYSTEM MATCHES \"BSD|Linux\"", true, true},
                                                        {"SYSTEM MATCHES \"L.*x\"", false, false},
                                                        {"1.10 VERSION_GREATER 1.9", true, true}}) {
    const Truth truth = evaluate(parse("if(" + condition + ")").at(0).arguments, variables, {});
    EXPECT_EQ(std::pair(truth.value, truth.certain), std::pair(value, certain)) << condition;
  }
}

}  // namespace
}  // namespace stax::listfile

#include "base/wildcard.h"

#include <gtest/gtest.h>

#include <initializer_list>
#include <tuple>

namespace stax {
namespace {

TEST(Wildcard, MatchesAsFnmatchDoes) {
  for (const auto& [pattern, name, matches] :
       std::initializer_list<std::tuple<const char*, const char*, bool>>{{"", "", true},
                                                                         {"*", "", true},
                                                                         {"?", "", false},
                                                                         {"*.h", "a.b.h", true},
                                                                         {"*.h", "a.hpp", false},
                                                                         {"a*b*c", "abxbc", true},
                                                                         {"a?c", "abc", true},
                                                                         {"A", "a", false},
                                                                         {"[a-c]x", "bx", true},
                                                                         {"[!a-c]", "b", false},
                                                                         {"[^a-c]", "d", true},
                                                                         {"[]a]", "]", true},
                                                                         {"[a-]", "-", true},
                                                                         {"[a", "[a", true},
                                                                         {"\\*", "*", true},
                                                                         {"\\*", "a", false},
                                                                         {"[\\]]", "]", true},
                                                                         {"a\\", "a\\", false},
                                                                         {"[[:digit:]x]", "7", true},
                                                                         {"[![:upper:]]", "Q", false}})
    EXPECT_EQ(wildcard_matches(pattern, name), matches) << pattern << " on " << name;
}

}  // namespace
}  // namespace stax

#pragma once

#include <gmock/gmock.h>
#include <stax/error.h>

#include <string>

namespace stax {

// Expects `action` to throw an Error of this kind whose message holds `text`.
template <typename Action>
void expect_error(const Action& action, ErrorKind kind, const std::string& text) {
  try {
    static_cast<void>(action());
    ADD_FAILURE() << "no error; expected one that says: " << text;
  } catch (const Error& error) {
    EXPECT_EQ(error.kind(), kind) << error.what();
    EXPECT_THAT(error.what(), testing::HasSubstr(text));
  }
}

}  // namespace stax

debian: {trixie: googletest}
headers: gtest/gtest.h gmock/gmock.h
code: TEST(A, B) { EXPECT_THAT(1, testing::Eq(1)); }
check: (testing::InitGoogleMock(), RUN_ALL_TESTS() == 0)

debian: {trixie: catch2}
headers: catch2/catch_session.hpp catch2/catch_test_macros.hpp
code: TEST_CASE("a") { CHECK(1 == 1); }
check: Catch::Session().run() == 0

#include <fmt/core.h>
#include <greeting/greeting.h>

int main() { fmt::print("{}\n", greeting::greet(R"({"name": "stax"})")); }

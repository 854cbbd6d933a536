#include <gtest/gtest.h>

#include <iostream>
#include <vector>

int main() { std::cout << "GoogleTest prints " << testing::PrintToString(std::vector<int>{1, 2, 3}) << '\n'; }

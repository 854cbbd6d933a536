#include <Eigen/Core>
#include <iostream>

int main() { std::cout << "The dot product is " << Eigen::Vector3i(1, 2, 3).dot(Eigen::Vector3i(4, 5, 6)) << '\n'; }

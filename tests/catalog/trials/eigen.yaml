debian: eigen3
tag: "{version}"
headers: Eigen/Core
check: Eigen::Vector2d(3, 4).norm() == 5

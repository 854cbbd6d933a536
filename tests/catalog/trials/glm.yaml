tag: "{version}"
headers: glm/glm.hpp
check: "glm::length(glm::vec2(3, 4)) == 5"

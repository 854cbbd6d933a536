description: Vectors and matrices in the style of GLSL
git: https://github.com/g-truc/glm

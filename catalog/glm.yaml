description: Vectors and matrices in the style of GLSL
git: https://github.com/g-truc/glm
systemPackages: {apt: [libglm-dev]}
tried: {cmake: [0.9.9.8], bazel: [0.9.9.8], windows: [0.9.9.8]}

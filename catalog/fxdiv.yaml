description: Divides integers by multiplying with a precomputed inverse
git: https://github.com/Maratyszcza/FXdiv

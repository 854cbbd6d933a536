description: Matches regular expressions in linear time
git: https://github.com/google/re2
versions:
  ">=2023.6": {needs: [abseil]}
systemPackages: {apt: [libre2-dev]}
tried: {cmake: [2024.07.02], bazel: [2024.07.02]}

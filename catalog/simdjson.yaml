description: Parses JSON with vector instructions
git: https://github.com/simdjson/simdjson

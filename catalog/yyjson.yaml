description: A fast JSON reader and writer in C
git: https://github.com/ibireme/yyjson

description: A small XML parser and printer in C++
git: https://github.com/leethomason/tinyxml2

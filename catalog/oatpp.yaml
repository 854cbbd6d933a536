description: A C++ framework for web services
git: https://github.com/oatpp/oatpp

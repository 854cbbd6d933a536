description: Reads and writes XML in C++, with XPath
git: https://github.com/zeux/pugixml

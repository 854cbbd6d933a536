tag: "{version}"
headers: tinyxml2.h
check: tinyxml2::XMLDocument().Parse("<a/>") == 0

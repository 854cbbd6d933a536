tag: "{version}"
headers: yaml.h
code: yaml_parser_t parser;
check: yaml_parser_initialize(&parser) == 1

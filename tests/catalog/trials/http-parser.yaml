headers: http_parser.h
code: http_parser_url url;
check: http_parser_parse_url("/a?b", 4, 0, &url) == 0

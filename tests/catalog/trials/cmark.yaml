tag: "{version}"
headers: cmark.h string
check: std::string(cmark_markdown_to_html("a", 1, 0)) == "<p>a</p>\n"

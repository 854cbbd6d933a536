debian: glib2.0
headers: gio/gio.h
check: 'g_regex_match_simple("a+", "aa", GRegexCompileFlags(), GRegexMatchFlags()) && G_IS_FILE(g_file_new_for_path("/"))'

features: [pcre2, http-parser]
headers: git2.h
check: git_libgit2_init() == 1 && (git_libgit2_features() & GIT_FEATURE_HTTPS)

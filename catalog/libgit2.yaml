description: Reads and changes git repositories
cpe: "cpe:2.3:a:libgit2:libgit2"
git: https://github.com/libgit2/libgit2
aliases: [git2]
needs: [openssl, zlib]
cmake: {options: {BUILD_CLI: OFF, USE_HTTPS: OpenSSL, USE_NTLMCLIENT: OFF}}
features:
  ssh: {needs: [libssh2], cmake: {options: {USE_SSH: ON}}}
  ntlm:
    description: NTLM authentication
    cmake: {options: {USE_NTLMCLIENT: ON}}
  pcre2:
    description: Uses PCRE2 in place of its own copy of PCRE
    needs: [pcre2]
    cmake: {options: {REGEX_BACKEND: pcre2}}
  http-parser:
    description: Uses http-parser in place of its own parser
    needs: [http-parser]
    cmake: {options: {USE_HTTP_PARSER: system}}
systemPackages: {apt: [libgit2-dev]}

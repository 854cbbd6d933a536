description: HTTP requests for C++, on top of curl
git: https://github.com/libcpr/cpr
needs: [curl, openssl]
cmake: {options: {CPR_FORCE_OPENSSL_BACKEND: ON}}
versions:
  ">=1.10": {cmake: {options: {CPR_USE_SYSTEM_CURL: ON}}}
  "<1.10": {cmake: {options: {CPR_FORCE_USE_SYSTEM_CURL: ON}}}

debian: {trixie: uriparser}
tag: uriparser-{version}
headers: uriparser/Uri.h
code: UriUriA uri;
check: uriParseSingleUriA(&uri, "a/b?c", nullptr) == URI_SUCCESS

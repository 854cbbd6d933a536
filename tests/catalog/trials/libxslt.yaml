headers: libxslt/xsltInternals.h
check: xsltNewStylesheet() != nullptr

description: Parses HTTP/1 requests and responses
git: https://github.com/nodejs/http-parser
aliases: [http_parser, unofficial-http-parser]
targets:
  http_parser: {includes: [.], sources: [http_parser.c]}
systemPackages: {apt: [libhttp-parser-dev]}
tried: {cmake: [2.9.4], bazel: [2.9.4], windows: [2.9.4]}

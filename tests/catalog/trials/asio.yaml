debian: {trixie: asio}
tag: asio-{version-}
under: asio
headers: asio.hpp
code: asio::io_context context;
check: asio::post(context, [] {}), context.run() == 1

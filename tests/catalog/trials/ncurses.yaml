debian: {bookworm: ncurses}
headers: curses.h
check: newterm("xterm", tmpfile(), stdin) != nullptr

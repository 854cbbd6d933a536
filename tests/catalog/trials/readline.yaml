headers: stdio.h readline/readline.h readline/history.h
check: (add_history("a"), rl_initialize() == 0 && history_length == 1)

headers: hiredis/hiredis.h
code: char* command;
check: redisFormatCommand(&command, "PING") == 14

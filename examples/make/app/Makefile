# stax exec --compile -- make
CFLAGS += $(shell pkg-config --cflags libpng)
LDLIBS += $(shell pkg-config --libs libpng)

../build/app: main.c
	mkdir -p $(@D)
	$(CC) $(CFLAGS) $< -o $@ $(LDLIBS)

debian: {trixie: libconfig}
headers: libconfig.h
code: config_t config;
check: (config_init(&config), config_read_string(&config, "a = 1;") == CONFIG_TRUE)

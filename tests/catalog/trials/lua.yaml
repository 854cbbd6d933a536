debian: lua5.4
headers: lua.hpp
code: lua_State* state = luaL_newstate();
check: (luaL_openlibs(state), luaL_dostring(state, "return math.max(1, 2)") == 0 && lua_tointeger(state, -1) == 2)

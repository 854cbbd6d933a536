stax_module(
  edit
  SOURCES add.cpp edit.cpp edit_entries.cpp fit.cpp pasted_source.cpp
  USES project)

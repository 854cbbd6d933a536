stax_module(
  listfile
  SOURCES condition.cpp
          generator_expression.cpp
          interpreter.cpp
          syntax.cpp
          variable_commands.cpp
          variables.cpp
  USES base)

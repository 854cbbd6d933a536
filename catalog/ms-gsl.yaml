description: Microsoft's support library for the C++ Core Guidelines
git: https://github.com/microsoft/GSL
aliases: [Microsoft.GSL]

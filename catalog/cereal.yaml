description: Serialises C++ objects as binary, JSON or XML
git: https://github.com/USCiLab/cereal

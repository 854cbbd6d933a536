headers: double-conversion/double-conversion.h
code: int used;
check: double_conversion::StringToDoubleConverter(0, 0, 0, "inf", "nan").StringToDouble("1.5", 3, &used) == 1.5

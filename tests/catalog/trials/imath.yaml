headers: Imath/ImathVec.h Imath/ImathFun.h Imath/half.h
check: "Imath::V2f(3, 4).length() == half(5) && Imath::succf(1) > 1"

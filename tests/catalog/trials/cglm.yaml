debian: {trixie: cglm}
headers: cglm/call.h
code: "vec3 side{3, 4, 0};"
check: "glmc_vec3_norm(side) == 5"

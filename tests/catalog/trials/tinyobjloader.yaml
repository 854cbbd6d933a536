debian: {trixie: tinyobjloader}
version: {trixie: 2.0.0rc13}
headers: tiny_obj_loader.h
check: 'tinyobj::ObjReader().ParseFromString("v 0 0 0", "")'

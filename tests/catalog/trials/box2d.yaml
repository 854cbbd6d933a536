headers: box2d/box2d.h
check: "b2World(b2Vec2(0, -10)).GetBodyCount() == 0"

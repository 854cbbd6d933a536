description: Loads OpenGL's functions and extensions
url: https://github.com/nigels-com/glew/releases/download/glew-{version}/glew-{version}.tgz
releases:
  2.3.1: b64790f94b926acd7e8f84c5d6000a86cb43967bd1e688b03089079799c9e889
  2.2.0: d4fc82893cfb00109578d0a1a2337fb8ca335b3ceccf97b97e5cc7f08e4353e1
needs: [glu, libx11, opengl]
cmake: {options: {BUILD_UTILS: OFF}}
systemPackages: {apt: [libglew-dev]}
tried: {cmake: [2.2.0], bazel: [2.2.0]}

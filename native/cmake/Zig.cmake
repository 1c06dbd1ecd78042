# What the toolchain files share: zig's clang, which carries the headers and import libraries of every target.
# Each sets zig_target first. zig is taken from the PATH.
find_program(NKAL_ZIG zig REQUIRED)
set(CMAKE_C_COMPILER ${NKAL_ZIG} cc -target ${zig_target})

# CMake's trial programs would each make zig build a runtime, so it is told what they would find.
set(CMAKE_C_COMPILER_ID_RUN TRUE)
set(CMAKE_C_COMPILER_FORCED TRUE)
set(CMAKE_C_COMPILER_ID Clang)
set(CMAKE_C_COMPILER_VERSION 20.1)
set(CMAKE_C_COMPILER_FRONTEND_VARIANT GNU)
set(CMAKE_C_STANDARD_COMPUTED_DEFAULT 17)
set(CMAKE_C_EXTENSIONS_COMPUTED_DEFAULT ON)

# zig adds debugging information unless told not to, and keeps the 512-bit registers apart from AVX-512 itself.
set(CMAKE_C_FLAGS_INIT -g0)
set(CMAKE_SHARED_LINKER_FLAGS_INIT -s)
set(NKAL_MORE_AVX512_FLAGS -mevex512)

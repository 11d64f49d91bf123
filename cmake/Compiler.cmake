set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)

add_compile_options(
    -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion -Wold-style-cast
    -Wnon-virtual-dtor -Woverloaded-virtual -Wimplicit-fallthrough -Wformat=2
    -Wno-missing-field-initializers # designated initialisers leave the rest at their defaults
)
add_compile_definitions(_FILE_OFFSET_BITS=64)

if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    add_compile_options(-Wno-psabi) # notes on a 32-bit ARM ABI change of GCC 7.1
    add_compile_options(-Wno-subobject-linkage) # takes a .cpp in a folder's unit for a header
    if(CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
        add_compile_options(-Wno-restrict) # GCC bug 105329: false alarms inside std::string
    else()
        add_compile_options(-Wno-dangling-reference) # false alarms wherever a temporary is passed
    endif()
endif()
if(PANELBRIDGE_WERROR)
    add_compile_options(-Werror)
endif()
if(PANELBRIDGE_SANITIZE)
    add_compile_options(-fsanitize=${PANELBRIDGE_SANITIZE} -fno-sanitize-recover=all)
    add_compile_definitions(_GLIBCXX_ASSERTIONS)
    add_link_options(-fsanitize=${PANELBRIDGE_SANITIZE})
endif()

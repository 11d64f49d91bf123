# The build tree has the shape of an installed one, so programs find their data in both.
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/config ${PROJECT_BINARY_DIR}/share/panelbridge SYMBOLIC)

# Makes the library pb_FOLDER from the sources in FOLDER. The other arguments are what it links.
function(panelbridge_library folder)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
    if(sources)
        add_library(pb_${folder} STATIC ${sources})
        set(scope PUBLIC)
    else()
        add_library(pb_${folder} INTERFACE)
        set(scope INTERFACE)
    endif()
    target_include_directories(pb_${folder} ${scope} ${CMAKE_CURRENT_SOURCE_DIR})
    target_link_libraries(pb_${folder} ${scope} ${ARGN})
endfunction()

# Makes the program FOLDER from the sources in FOLDER. The other arguments are what it links.
function(panelbridge_program folder)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
    add_executable(${folder} ${sources})
    target_include_directories(${folder} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
    target_link_libraries(${folder} PRIVATE ${ARGN})
endfunction()

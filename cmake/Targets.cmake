# The build tree has the shape of an installed one, so programs find their data in both.
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/config ${PROJECT_BINARY_DIR}/share/panelbridge SYMBOLIC)

# Adds SOURCE... to TARGET. Parsing headers is most of a compiler's work, so the sources of one
# folder are compiled as one unit, and their file-local names must differ. CMake's own unity build
# names files by absolute path, which keeps compiler caches from serving two checkouts.
function(panelbridge_sources target)
    set(folders "")
    foreach(source IN LISTS ARGN)
        # Highway includes such a file again, once for each instruction set.
        file(STRINGS ${source} includes_itself REGEX "foreach_target\\.h")
        if(includes_itself OR NOT PANELBRIDGE_UNITY)
            target_sources(${target} PRIVATE ${source})
            continue()
        endif()
        file(RELATIVE_PATH relative ${PROJECT_SOURCE_DIR} ${source})
        cmake_path(GET relative PARENT_PATH folder)
        string(REPLACE "/" "-" folder ${folder})
        list(APPEND folders ${folder})
        string(APPEND unit_${folder} "#include \"${relative}\"\n")
    endforeach()

    list(REMOVE_DUPLICATES folders)
    foreach(folder IN LISTS folders)
        set(unit ${PROJECT_BINARY_DIR}/units/${target}/${folder}.cpp)
        file(CONFIGURE OUTPUT ${unit} CONTENT "${unit_${folder}}")
        target_sources(${target} PRIVATE ${unit})
    endforeach()
    target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR})
endfunction()

# Makes the library pb_FOLDER from the sources in FOLDER. The other arguments are what it links.
function(panelbridge_library folder)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
    if(sources)
        add_library(pb_${folder} STATIC)
        panelbridge_sources(pb_${folder} ${sources})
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
    add_executable(${folder})
    panelbridge_sources(${folder} ${sources})
    target_include_directories(${folder} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
    target_link_libraries(${folder} PRIVATE ${ARGN})
endfunction()
